"""Recordings against the reference values and against FFmpeg's own reading of them."""

import json
import operator
import re
import shutil
import struct
from fractions import Fraction

import numpy as np
import pytest
from harness import (
    MASTERS,
    NS,
    REFERENCE,
    get,
    get_json,
    recordings,
    recto,
    run,
    served,
    validate_manifest,
    validate_xml,
)
from lxml import etree

TEXT = REFERENCE / "corpus/text"
SOUND = ["-f", "lavfi", "-i", "sine=440:r=48000:d=2.4"]
PICTURE = ["-f", "lavfi", "-i", "testsrc=size=176x144:rate=30000/1001:d=2.4"]
CHAPTERS = (
    ";FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/1000\nSTART=0\nEND=1000\ntitle=Präludium\n"
    "[CHAPTER]\nTIMEBASE=1/1000\nSTART=1000\nEND=2400\ntitle=Fuge\n"
)
SOUNDS = [
    *(f"wav -c:a pcm_{kind}" for kind in ("u8", "s16le", "s32le", "f32le", "f64le", "alaw")),
    "wav -c:a pcm_s24le -ac 6 -ar 192000",
    "wav -c:a adpcm_ms",
    "wav -c:a pcm_s24le -rf64 always -write_bext 1",
    *(f"aiff -c:a pcm_{kind}" for kind in ("s8", "s24be", "s16le", "f32be", "mulaw")),
    "flac -sample_fmt s32 -ar 96000 -ac 2",
    "mp3 -q:a 4",
    "mp3 -q:a 4 -write_xing 0 -ar 22050",
    "mp3 -id3v2_version 0 -write_id3v1 1 -ac 2",
    "mp2 -b:a 128k",
    "aac",
    "m4a",
    "m4a -ac 6",
    "m4a -c:a alac -sample_fmt s32p -ar 96000",
    "mp4 -c:a flac -strict -2",
    "mp4 -c:a libopus",
    "mp4 -c:a libmp3lame",
    *(f"ogg -c:a {codec}" for codec in ("libvorbis", "libopus", "flac")),
    "mka -c:a flac",
    "mka -c:a pcm_s24be",
    "webm -c:a libopus",
]
PICTURES = [
    "mp4 -pix_fmt yuv420p",
    "mp4 -pix_fmt yuv422p10le -c:a ac3",
    "mp4 -pix_fmt yuv420p -movflags frag_keyframe+empty_moov -g 10 -bf 0",
    "mp4 -c:v libx265 -pix_fmt yuv420p10le",
    "mp4 -c:v mpeg4",
    "mp4 -c:v libvpx-vp9 -pix_fmt yuv420p",
    "mov -c:v prores_ks -pix_fmt yuv422p10le -c:a pcm_s24le -ar 96000",
    "mov -c:v prores_ks -profile:v 4 -pix_fmt yuv444p10le -c:a pcm_s24be",
    "mov -c:v v210 -c:a pcm_s16le -timecode 01:00:00;00",
    "mov -c:v rawvideo -pix_fmt uyvy422 -c:a pcm_f32le",
    "mov -s 720x480 -pix_fmt yuv411p -c:v dvvideo -aspect 4:3 -c:a pcm_s16be",
    "mov -c:v ffv1 -level 3 -pix_fmt yuv422p10le",
    "mkv -c:v ffv1 -level 3 -coder 1 -pix_fmt gbrp16le -c:a flac",
    "mkv -c:v ffv1 -level 1 -coder 1 -pix_fmt yuv422p10le -c:a pcm_s24le",
    "mkv -c:v ffv1 -level 0 -pix_fmt yuv420p",
    "mkv -c:v prores_ks -pix_fmt yuv422p10le -c:a aac",
    "mkv -c:v mpeg2video -c:a mp2",
    "webm -c:v libvpx-vp9 -pix_fmt yuv420p10le",
    "webm -c:v libvpx -pix_fmt yuv420p -live 1",
    "ogv -c:v libtheora -pix_fmt yuv420p -c:a libvorbis",
]
FOREIGN = ["mpg", "ts", "avi", "wmv", "mxf -r 25 -pix_fmt yuv422p"]


def make(path, inputs, options=()):
    path.parent.mkdir(parents=True, exist_ok=True)
    run("ffmpeg", "-v", "error", *inputs, *options, path)
    return path


def inspect(path, alone=True):
    return json.loads(recto("inspect", path, "--json", alone=alone))


def pack(source, alone=False, status=0):
    out = source.parent / "packages"
    return json.loads(recto("pack", source, "--out", out, "--json", alone=alone, status=status))


def codes(result):
    return {finding["code"] for finding in result["findings"]} - {"no-description"}


def outline(parts):
    times = operator.itemgetter("file", "start", "end")
    return [(part["title"], *map(times, part["spans"])) for part in parts]


def ffprobe(path):
    flags = ["-v", "error", "-of", "json", "-show_streams"]
    streams = json.loads(run("ffprobe", *flags, path).stdout)["streams"]
    return {stream["codec_type"]: stream for stream in streams}


def peaks(package):
    (file,) = package.glob("data/service/*.dat")
    _, _, rate, step, count = struct.unpack_from("<5I", file.read_bytes())
    return np.frombuffer(file.read_bytes(), "<i2", offset=20).reshape(count, 2), step / rate


@pytest.mark.parametrize("row", recordings(), ids=lambda row: row["file"])
def test_a_reference_recording_has_its_values_without_ffmpeg(row, tmp_path):
    found = inspect(MASTERS / row["file"])
    is_exact = row["bits_per_sample"] and not row["stored_width"]
    tolerance = 0.001 if is_exact else 0.1
    assert found["duration_s"] == pytest.approx(float(row["duration_s"]), abs=tolerance)
    for key in set(row) - {"file", "duration_s"}:
        assert str(found.get(key, "")) == row[key], key
    shutil.copy(MASTERS / row["file"], tmp_path)
    result = pack(tmp_path / row["file"], alone=True)
    plays = not row["file"].startswith(("aiff", "mkv", "mov", "wav-rf64"))
    assert codes(result) == (set() if plays else {"playable-missing"})
    (mets,) = tmp_path.glob("packages/*/data/mets.xml")
    validate_xml(mets)
    kinds = etree.parse(mets).xpath("//mets:techMD/*/@OTHERMDTYPE", namespaces=NS)
    assert kinds == ["VideoMD"] * bool(row["frame_rate"]) + ["AudioMD"] * bool(row["channels"])
    assert pack(tmp_path / row["file"], alone=True)["summary"]["unchanged"] == 1


def test_the_fields_of_a_broadcast_wave_are_in_mets(store):
    mets = (store / "wav-bwf-24bit-48k-stereo/data/mets.xml").read_text()
    for note in (
        "Originator: Sound Dev: 702T S#GR1112089007",
        "OriginationDate: 2018-12-31",
        "TimeReference: 2191661476",
        "CodingHistory: A=PCM,F=48000,W=24,M=stereo,R=48000,T=2 Ch",
    ):
        assert f">bext {note}<" in mets


@pytest.mark.parametrize("kind", SOUNDS + PICTURES + FOREIGN)
def test_a_kind_is_read_as_ffprobe_reads_it_and_gets_a_copy(kind, tmp_path):
    extension, *options = kind.split()
    path = make(tmp_path / f"a.{extension}", SOUND + PICTURE * (kind not in SOUNDS), options)
    found, expected = inspect(path, alone=kind not in FOREIGN), ffprobe(path)
    audio, video = expected["audio"], expected.get("video")
    assert found["findings"] == []
    assert found["compression"] == "+".join(own["codec_name"] for own in (video, audio) if own)
    assert (found["sample_rate"], found["channels"]) == (
        int(audio["sample_rate"]),
        audio["channels"],
    )
    assert found["duration_s"] == pytest.approx(2.4, abs=0.1)
    if video:
        depth = int(next(iter(re.findall(r"p(\d+)le", video["pix_fmt"])), 8))
        assert (found["stored_width"], found["stored_height"]) == (video["width"], video["height"])
        assert found["frame_rate"] == pytest.approx(Fraction(video["r_frame_rate"]), abs=0.005)
        assert found["bits_per_sample"] == depth
        assert found["colour_space"] == ("RGB" if "gbr" in video["pix_fmt"] else "YCbCr")
    elif re.match(r"pcm_[suf]|flac|alac", audio["codec_name"]):
        depth = int(audio.get("bits_per_raw_sample", audio["bits_per_sample"]))
        assert found["bits_per_sample"] == depth
    else:
        assert "bits_per_sample" not in found

    assert codes(pack(path)) == set()
    package = tmp_path / "packages/a"
    validate_xml(package / "data/mets.xml")
    copy = ffprobe(package / ("data/service/a.mp4" if video else "data/service/a.mp3"))
    assert copy["audio"]["codec_name"] in ("aac", "mp3")
    assert not video or (copy["video"]["codec_name"], copy["video"]["pix_fmt"]) == (
        "h264",
        "yuv420p",
    )
    assert (package / "data/service/a.tif").exists() == bool(video)
    points, step = peaks(package)
    assert len(points) * step == pytest.approx(2.4, abs=0.15)
    # The tone has an eighth of full scale, and less in each of two channels.
    assert 2600 < np.percentile(points[:, 1], 98) < 4600


@pytest.mark.parametrize("row", recordings(), ids=lambda row: row["file"])
def test_a_recording_that_is_cut_short_is_refused(row, tmp_path):
    whole = (MASTERS / row["file"]).read_bytes()
    (tmp_path / row["file"]).write_bytes(whole[: len(whole) * 2 // 3])
    if row["file"].startswith("mp3") and not re.search(b"Xing|Info|VBRI", whole[:200_000]):
        assert inspect(tmp_path / row["file"])["duration_s"] < float(row["duration_s"]) * 0.7
    else:
        assert codes(pack(tmp_path / row["file"], alone=True, status=1)) == {"master-damaged"}


@pytest.mark.parametrize("kind", ["m4a", "mov", "mp4 -movflags disable_chpl", "mkv", "mp3", "opus"])
def test_chapters_become_parts(kind, tmp_path):
    extension, *options = kind.split()
    (tmp_path / "chapters").write_text(CHAPTERS)
    path = make(tmp_path / f"a.{extension}", [*SOUND, "-i", tmp_path / "chapters"], options)
    (made,) = pack(path, alone=True)["objects"]
    (first, (_, start, end)), (second, (_, middle, last)) = outline(made["parts"])
    assert (first, second, start, end, middle) == ("Präludium", "Fuge", 0, 1, 1)
    assert last == pytest.approx(2.4, abs=0.05)


def test_a_master_that_only_ffmpeg_reads_is_packed_without_it(tmp_path):
    path = make(tmp_path / "reel/a.avi", SOUND + PICTURE)
    result = pack(path.parent, alone=True)
    assert codes(result) == {"playable-missing"}
    assert "Install FFmpeg" in result["findings"][-1]["fix"]
    make(tmp_path / "reel/access/a.mp4", SOUND + PICTURE, ["-pix_fmt", "yuv420p"])
    assert codes(pack(path.parent, alone=True)) == set()
    with served(tmp_path / "packages") as site:
        manifest = get_json(f"{site}/objects/reel/manifest.json")
        validate_manifest(manifest)
        body = manifest["items"][0]["items"][0]["items"][0]["body"]
        assert get(body["id"]) == (tmp_path / "reel/access/a.mp4").read_bytes()
        assert get(manifest["items"][0]["rendering"][0]["id"]) == path.read_bytes()


def test_a_copy_has_the_shape_in_which_its_master_is_seen(tmp_path):
    wide = make(tmp_path / "in/wide.mkv", PICTURE, ["-c:v", "ffv1", "-aspect", "16:9"])
    upright = ["-c", "copy", "-metadata:s:v", "rotate=90"]
    make(tmp_path / "in/turned.mov", ["-i", make(tmp_path / "a.mov", PICTURE)], upright)
    pack(wide.parent)
    assert pack(wide.parent)["summary"]["unchanged"] == 1
    with served(tmp_path / "packages") as site:
        canvases = get_json(f"{site}/objects/in/manifest.json")["items"]
    for shapes in (canvases, [canvas["placeholderCanvas"] for canvas in canvases]):
        assert [(own["width"], own["height"]) for own in shapes] == [(144, 176), (256, 144)]


@pytest.mark.parametrize("name", sorted(path.name for path in TEXT.glob("*.cue")))
def test_a_reference_cue_sheet_gives_its_tracks(name, tmp_path):
    text = (TEXT / name).read_text()
    files = re.findall(r'FILE "(.*)"', text)
    seconds = 3300 if len(files) == 1 else 2
    silence = make(tmp_path / "a.flac", ["-f", "lavfi", "-i", f"anullsrc=8000:cl=mono:d={seconds}"])
    (tmp_path / "disc").mkdir()
    shutil.copy(TEXT / name, tmp_path / "disc")
    expected, file = [], None
    for block in re.split(r"(?=FILE |  TRACK )", text)[1:]:
        if block.startswith("FILE"):
            file = files.pop(0).replace(".wav", ".flac")
            shutil.copy(silence, tmp_path / "disc" / file)
            continue
        minutes, whole, frames = map(int, re.findall(r"INDEX 0[01] (\d+):(\d+):(\d+)", block)[-1])
        title = re.search(r'TITLE "?([^"\n]*)', block)
        start = round(minutes * 60 + whole + frames / 75, 3)
        expected.append((title[1] if title else f"Track {len(expected) + 1}", file, start))
    (made,) = pack(tmp_path / "disc", alone=True)["objects"]
    found = outline(made["parts"])
    assert [(title, file, start) for title, (file, start, _) in found] == expected
    ends = [start or seconds for *_, start in expected[1:]] + [seconds]
    assert [end for _, (*_, end) in found] == ends
    validate_xml(tmp_path / "packages/disc/data/mets.xml")


@pytest.mark.parametrize("name", sorted(path.name for path in TEXT.glob("*.vtt")))
def test_reference_captions_give_their_cues(name):
    def seconds(clock):
        return sum(float(own) * 60**power for power, own in enumerate(clock.split(":")[::-1]))

    cues = re.findall(r"(\S+) --> (\S+).*\n((?:.+\n?)+)", (TEXT / name).read_text("utf-8-sig"))
    found = inspect(TEXT / name)
    assert found["findings"] == []
    assert [cue["text"] for cue in found["cues"]] == [" ".join(text.split()) for *_, text in cues]
    times = [time for cue in found["cues"] for time in (cue["start"], cue["end"])]
    assert times == pytest.approx([seconds(time) for cue in cues for time in cue[:2]])
