"""Every field of the five published tables, under each of its headers, arrives where they say."""

import json
import re

import pytest
from harness import NS, REFERENCE, get, recto, served, table
from lxml import etree
from test_descriptions import stand_in, validate_site, write_sheet

# What to type where any text will not do, and what is then found, by a word of the field's label.
VALUES = [
    (r"^Sort Date", "1997-11-03", "datesort:19971103"),
    (
        r"^Record Change Date|Identification - \w+ Active|Coverage\.temporal",
        "Edo period",
        "Edo period",
    ),
    (r"^(Earliest|Latest) Date", "1871", "1871"),
    (r"[Dd]ate", "1871-03-04", "1871-03-04"),
    (r"^Language", "fre", "fre"),
    (r"^(Basic )?Type( of Resource)?$", "Text", "text"),
    (r"^Rights URI", "http://rightsstatements.org/vocab/InC/1.0/", "vocab/InC/1.0"),
    (
        r"URL|IIIF|Preview|Media Master|Electronic Location",
        "https://example.org/x",
        "example.org/x",
    ),
    (r"^Digital Origin", "born digital", "born digital"),
    (r"^Digital or analog", "analog", "reformatted digital"),
    (r"^Issuance", "serial", "serial"),
    (r"Relationship Type", "71", "71"),
]
# Where a table gives no path that holds a value, or its README or a note corrects it.
PATHS = {
    ("lc-pae", "Contents"): "tableOfContents",
    ("lc-pae", "Mime Type"): "physicalDescription/internetMediaType",
    ("lc-pae", "Geographic subdivision"): "subject/geographic",
    ("pa-digital", "Place"): "subject/geographic",
    ("glopad", "BitsPerSample"): "physicalDescription/note",
    ("glopad", "ColorSpace"): "physicalDescription/note[@type='color']",
    "Digital Object: GloPAD Series": "relatedItem[@type='series']",
    "Digital Object: Series Order": "relatedItem[@type='series']/part/@order",
    "Person: PA Group Affiliations": "name/affiliation",
    "Person: Institutional Affiliations": "name/affiliation",
    "PA Group: PA Group Alternate Name": "name/alternativeName/namePart",
    "Performing Arts: PA General Genre/Type": "genre",
    "Production: Type(s) of Production": "genre",
    "Production: Production Piece(s)": "relatedItem/titleInfo/title",
}
# What the README says that a hub must get, in place of the table's mapping.
DUBLIN_CORE = {
    "uo-ephemera": {"Culture": "dc:subject", "Earliest Date": "", "Latest Date": ""},
    "reed-art": {
        "Creator": "dc:creator",
        "Culture": "dc:subject",
        "Work Date": "dcterms:created",
        "Style/Period": "dc:subject",
    },
    "glopad": {
        "Relation.isReferencedBy": "",
        "Related Works-Relationship Type": "",
        "Measurements-Dimensions-Unit": "",
    },
}
# Headers that the table gives to two fields, where the other is meant.
SHARED = {
    "pa-digital": {("URL", "Identifier"), ("Format", "Format")},
    "lc-pae": {("Subject Name", "Name"), ("Subject Title", "Title"), ("Related Title", "Title")},
    "glopad": {("IDNumber.Current Repository", "Digital Object: Repository Assigned ID")},
}


def is_staff_only(profile, row):
    is_private = profile == "reed-art" or row["label"].startswith(
        ("Archival system", "Cataloging History - Cat")
    )
    return row["mods_path"] == "none" or (row["visibility"].startswith("staff") and is_private)


def cases(profile):
    for row in table(REFERENCE / f"spec/profiles/{profile}.tsv"):
        others = [header.rstrip("*") for header in row["other_headers"].split("; ") if header]
        for header in [row["label"], *others]:
            if (row["label"], header) not in SHARED.get(profile, ()):
                yield row, header


def value_for(profile, row, number):
    if (profile, row["label"]) == ("glopad", "Rights"):
        return "3", "Level 3"
    if "media type" in row["value_rule"] or row["label"] == "Mime Type":
        return "image/png", "image/png"
    marker = f"marker{number}x"
    if row["label"].startswith("Archival system"):
        return f"{marker}/1.png", marker
    known = (pair for pattern, *pair in VALUES if re.search(pattern, row["label"]))
    return (marker, marker) if is_staff_only(profile, row) else next(known, (marker, marker))


def found_at(document, path):
    path = re.sub(r"(?<![@\w\"' :-])([a-z]\w+)(?=[/\[\]=]|$)", r"mods:\1", path)
    nodes = document.xpath(f"//{path}", namespaces=NS)
    return " ".join(node if isinstance(node, str) else "".join(node.itertext()) for node in nodes)


@pytest.mark.parametrize("profile", ["pa-digital", "lc-pae", "uo-ephemera", "reed-art", "glopad"])
def test_every_field_arrives_where_its_table_says(profile, tmp_path):
    """Each header gets an object of its own, so that no other field can pass for it."""
    listed = list(cases(profile))
    for number, (row, header) in enumerate(listed):
        typed, _ = value_for(profile, row, number)
        folder = tmp_path / f"source/case{number}"
        stand_in(
            folder / f"{typed}.png"
            if typed.startswith("marker") and not is_staff_only(profile, row)
            else folder / "1.png",
            number,
        )
        title = [] if header.endswith("Title") and row["label"] == "Title" else ["Title"]
        write_sheet(
            folder / "sheet.csv", [["Folder", *title, header], [folder.name, *title, typed]]
        )
    (tmp_path / "source/recto.toml").write_text('id_from = "path"')
    result = json.loads(
        recto(
            "pack",
            tmp_path / "source",
            "--profile",
            profile,
            "--out",
            tmp_path / "packages",
            "--json",
        )
    )
    assert [
        finding["column"] for finding in result["findings"] if finding["code"] == "column-unknown"
    ] == []
    validate_site(tmp_path / "packages", tmp_path / "served")
    faults = []
    with served(tmp_path / "packages") as site:
        for number, ((row, header), made) in enumerate(zip(listed, result["objects"], strict=True)):
            expected, url = value_for(profile, row, number)[1], f"{site}/objects/{made['id']}"
            sent = {
                name: get(url + name).decode()
                for name in (
                    "",
                    "/manifest.json",
                    "/mets.xml",
                    "/mods.xml",
                    "/dc.xml",
                    "/qdc.xml",
                    "/vra.xml",
                )
            }
            if is_staff_only(profile, row):
                assert (
                    expected in (tmp_path / "packages" / made["id"] / "data/mets.xml").read_text()
                )
                faults += [(header, name) for name, text in sent.items() if expected in text]
            else:
                faults += [
                    (header, fault) for fault in public_faults(profile, row, header, expected, sent)
                ]
    assert faults == []


def public_faults(profile, row, header, expected, sent):
    path = PATHS.get(header) or PATHS.get((profile, row["label"])) or row["mods_path"]
    if header.endswith("Alternate Name Type"):
        path = "*/@*"
    if expected not in found_at(etree.fromstring(sent["/mods.xml"].encode()), path):
        yield path
    if row["visibility"].startswith("staff") and re.search(f"<dd[^>]*>[^<]*{expected}", sent[""]):
        yield "shown"
    # Another entity's title is a relation of the object's, as is a piece that it names.
    mapping = DUBLIN_CORE.get(profile, {}).get(row["label"], row["dublin_core"])
    is_related = (
        row["label"].startswith("Title") and ":" in header and not header.startswith("Digital")
    )
    names = re.findall(r"dc(?:terms)?:(\w+)", "" if is_related or header in PATHS else mapping)
    records = [etree.fromstring(sent[name].encode()) for name in ("/dc.xml", "/qdc.xml")]
    arrived = {
        etree.QName(element).localname
        for record in records
        for element in record
        if expected.lower() in element.text.lower()
    }
    if names and not (arrived & set(names) if " or " in mapping else arrived >= set(names)):
        yield f"{mapping}, not {arrived}"
