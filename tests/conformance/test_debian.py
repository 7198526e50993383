"""The Debian package, unpacked outside the checkout."""

import os
import shutil

from harness import ROOT, get_json, run, served


def test_the_package_packs_and_serves_and_has_its_manual(tmp_path):
    run(ROOT / "packaging/deb", tmp_path, env={**os.environ, "PROFILE": "conformance"})
    (package,) = tmp_path.glob("recto_*.deb")
    assert "libc6" in run("dpkg-deb", "--field", package, "Depends").stdout
    run("dpkg-deb", "--extract", package, root := tmp_path / "root")
    shutil.copytree(ROOT / "sample-objects/little-suite", tmp_path / "suite")
    run(root / "usr/bin/recto", "pack", "suite", cwd=tmp_path)
    with served(tmp_path / "packages", binary=root / "usr/bin/recto") as site:
        (manifest,) = get_json(f"{site}/collection.json")["items"]
        assert len(get_json(manifest["id"])["items"]) == 11

    manual = run("zcat", root / "usr/share/man/man1/recto.1.gz").stdout
    text = run("groff", "-man", "-Tascii", "-P-cbou", "-rHY=0", input=manual).stdout
    for word in ("RECTO WITHDRAW", "--shard", "RECTO_BASE_URL"):
        assert word in text
    script = "source usr/share/bash-completion/completions/recto; "
    script += "COMP_WORDS=(recto ver); COMP_CWORD=1; _recto recto ver recto; echo $COMPREPLY"
    assert run("bash", "-c", script, cwd=root).stdout == "verify\n"
    assert "/usr/bin/recto serve" in (root / "usr/lib/systemd/system/recto.service").read_text()
