"""Kinds of master that the corpus lacks, written by other people's encoders."""

import json

import numpy as np
import pytest
from harness import MASTERS, REFERENCE, difference, get_image, recto, run, served
from PIL import Image

COLOUR, GREY, BITONAL = "colour.png", "grey.png", "bitonal.png"
LZW, RGB = "-compress LZW", "-compress None -type TrueColor"
BIG_ENDIAN = "-define tiff:endian=msb"
HALF_CLEAR = "-alpha set -channel A -evaluate set 50% +channel"

# The picture, ImageMagick's options, and tiffcp's for a second pass.
TIFFS = {
    **{f"grey-{bits}": (GREY, f"-depth {bits} -compress None", "") for bits in (4, 6, 10, 12, 14)},
    **{f"rgb-{bits}": (COLOUR, f"-depth {bits} {RGB}", "") for bits in (10, 12, 16)},
    **{f"rgb-{bits}-msb": (COLOUR, f"-depth {bits} {RGB} {BIG_ENDIAN}", "") for bits in (12, 16)},
    "grey-2": (BITONAL, "-type Grayscale -depth 2 -compress None", ""),
    "palette-4": (COLOUR, f"-colors 16 -depth 4 -type Palette {LZW}", ""),
    "palette-alpha": (COLOUR, f"-colors 200 -type PaletteAlpha {LZW}", ""),
    "rgba-16": (COLOUR, f"{HALF_CLEAR} -depth 16 {LZW}", ""),
    "rgba-premultiplied": (COLOUR, f"{HALF_CLEAR} -define tiff:alpha=associated {LZW}", ""),
    "grey-alpha": (GREY, f"{HALF_CLEAR} {LZW}", ""),
    "grey-16-white": (GREY, "-depth 16 -define quantum:polarity=min-is-white -compress Zip", ""),
    "cmyk-16": (COLOUR, f"-colorspace CMYK -depth 16 {LZW}", ""),
    "cmyk-jpeg": (COLOUR, "-colorspace CMYK -compress JPEG", ""),
    "lab-16": (COLOUR, f"-colorspace Lab -depth 16 {LZW}", ""),
    "planar-16": (COLOUR, f"-depth 16 -interlace Plane {LZW} {BIG_ENDIAN}", ""),
    "planar-tiles": (COLOUR, RGB, "-p separate -t -w 128 -l 64 -c zip:2"),
    "planar-one-strip": (COLOUR, RGB, "-p separate -r 9999 -c lzw"),
    "planar-jpeg": (COLOUR, RGB, "-p separate -r 16 -c jpeg:r"),
    "predictor-16-msb": (COLOUR, f"-depth 16 {RGB}", "-B -c lzw:2"),
    "bigtiff-tiles": (COLOUR, RGB, "-8 -t -w 1024 -l 1024 -c packbits"),
    "fill-order-lzw": (GREY, "-compress None", "-f lsb2msb -c lzw"),
    "fill-order-plain": (BITONAL, "-depth 1 -compress None", "-f lsb2msb -c none"),
    "jpeg-grey": (GREY, "-compress None", "-r 8 -c jpeg"),
    "jpeg-one-strip": (COLOUR, RGB, "-r 4096 -c jpeg"),
    "jpeg-rgb-tiles": (COLOUR, RGB, "-t -c jpeg:r"),
    **{
        f"one-strip-{name}": (COLOUR, RGB, f"-r 9999 -c {name}")
        for name in ("none", "lzw:2", "zip", "packbits")
    },
    **{
        f"fax-{name}": (BITONAL, "-compress Group4", f"-r 37 -c {name}")
        for name in ("g3:1d", "g3:1d:fill", "g3:2d", "g3:2d:fill", "g4")
    },
    "fax-tiles": (BITONAL, "-compress Group4", "-t -c g4"),
    **{
        f"orientation-{name}": (COLOUR, f"-orient {name} {RGB}", "-r 7 -c lzw")
        for name in (
            "TopRight",
            "BottomRight",
            "BottomLeft",
            "LeftTop",
            "RightTop",
            "RightBottom",
            "LeftBottom",
        )
    },
}
OTHERS = {
    "cmyk.jpg": (COLOUR, "-colorspace CMYK"),
    "cmyk-progressive.jpg": (COLOUR, "-colorspace CMYK -interlace JPEG"),
    "cmyk-halved.jpg": (COLOUR, "-colorspace CMYK -sampling-factor 2x2,1x1,1x1,2x2"),
    "cmyk-first-fine.jpg": (COLOUR, "-colorspace CMYK -sampling-factor 2x2,1x1,1x1,1x1"),
    "grey-2x2.jpg": (GREY, "-sampling-factor 2x2"),
    **{
        f"progressive-{factor}.jpg": (COLOUR, f"-interlace JPEG -sampling-factor {factor}")
        for factor in ("2x1", "1x2", "2x2", "4x1", "4x2")
    },
    "grey-progressive.jpg": (GREY, "-interlace JPEG"),
    **{
        f"sampling-{factor}.jpg": (COLOUR, f"-sampling-factor {factor}")
        for factor in (
            "1x1",
            "2x1",
            "1x2",
            "4x1",
            "4x2",
            "2x2,2x1,1x1",
            "3x1",
            "1x4",
            "2x1,2x1,2x1",
            "2x2,1x2,1x2",
            "1x1,2x2,2x2",
        )
    },
    "interlaced.png": (COLOUR, "-interlace PNG"),
    "grey-alpha-16.png": (GREY, f"{HALF_CLEAR} -define png:bit-depth=16"),
    "linear.png": (COLOUR, "-colorspace RGB -define png:bit-depth=16"),
    "one-bit.png": (BITONAL, "-depth 1"),
    "palette-clear.png": (COLOUR, "-fuzz 20% -transparent black -colors 60 -type PaletteAlpha"),
    "interlaced-clear.gif": (COLOUR, "-fuzz 20% -transparent black -interlace GIF"),
    "grey.gif": (GREY, ""),
    "run-length.bmp": (COLOUR, "-colors 200 -type Palette -compress RLE"),
    "one-bit.bmp": (BITONAL, "-type Bilevel"),
    "alpha.bmp": (COLOUR, HALF_CLEAR),
    "lossless-alpha.webp": (COLOUR, f"{HALF_CLEAR} -define webp:lossless=true"),
    "lossy-alpha.webp": (COLOUR, HALF_CLEAR),
    "grey-12.jp2": (GREY, "-depth 12"),
    "rgb-16.jp2": (COLOUR, "-depth 16"),
    "alpha.jp2": (COLOUR, HALF_CLEAR),
    "codestream.j2k": (COLOUR, ""),
}
KINDS = {f"{name.replace(':', '-')}.tif": kind for name, kind in TIFFS.items()} | {
    name: (*kind, "") for name, kind in OTHERS.items()
}


def name_of(file):
    return file.replace(".", "-").replace(",", "-")


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    work = tmp_path_factory.mktemp("kinds")
    (work / "source").mkdir()
    picture = Image.open(MASTERS / "jpeg-exif-orientation5.jpg").resize((1101, 715))
    picture = Image.fromarray(np.asarray(picture))
    picture.save(work / COLOUR)
    picture.convert("L").save(work / GREY)
    picture.convert("1", dither=Image.Dither.NONE).save(work / BITONAL)
    for file, (base, options, second_pass) in KINDS.items():
        master = work / "source" / f"{name_of(file)}.{file.split('.')[1]}"
        run("convert", work / base, *options.split(), master)
        flatten = [
            "-auto-orient",
            "-colorspace",
            "sRGB",
            "-background",
            "white",
            "-alpha",
            "remove",
            "-depth",
            "8",
        ]
        run("convert", master, *flatten, f"PNG24:{work / name_of(file)}.png")
        if second_pass:
            run("tiffcp", *second_pass.split(), master, work / "copy.tif")
            (work / "copy.tif").replace(master)
    flags = ["--layout", "each-file", "--out", work / "packages", "--json"]
    findings = json.loads(recto("pack", work / "source", *flags))["findings"]
    assert [finding for finding in findings if finding["code"] != "no-description"] == []
    with served(work / "packages") as site:
        yield work, site


@pytest.mark.parametrize("file", KINDS)
def test_it_looks_as_imagemagick_reads_it(made, file):
    work, site = made
    expected = Image.open(work / f"{name_of(file)}.png")
    image = get_image(f"{site}/iiif/{name_of(file)}/full/max/0/default.jpg")
    assert image.size == expected.size
    assert difference(image, expected, blocks=64) <= (6 if "lab" in file else 2.5)
    assert (image.mode == "L") == (KINDS[file][0] != COLOUR)


# Options of opj_compress. Each file is read in two slabs, and is larger than the decoder's buffer.
LARGE_JPEG_2000 = {
    "tiles.jp2": "-r 20 -t 512,512",
    "indexed-parts.jp2": "-r 40,20 -t 1000,1000 -p RPCL -TP R -TLM -PLT -SOP -EPH",
    "offset.j2k": "-r 20 -t 700,900 -d 150,300 -T 100,200",
    "long-box.jp2": "-r 20",
}


@pytest.mark.parametrize("file", LARGE_JPEG_2000)
def test_a_large_jpeg_2000_is_read_whole(tmp_path, file):
    plate = Image.open(REFERENCE / "corpus/large/plate-colour-6083x4236.jpg")
    plate.save(tmp_path / "plate.ppm")
    master = tmp_path / "plate" / file
    master.parent.mkdir()
    options = ["-threads", "ALL_CPUS", "-I", *LARGE_JPEG_2000[file].split()]
    run("opj_compress", "-i", tmp_path / "plate.ppm", "-o", master, *options)
    if file == "long-box.jp2":
        whole = master.read_bytes()
        at, box = whole.index(b"jp2c") - 4, (3 << 20).to_bytes(4) + b"xml ".ljust((3 << 20) - 4)
        master.write_bytes(whole[:at] + box + whole[at:] + box)
    recto("pack", master.parent, "--out", tmp_path / "packages")
    with served(tmp_path / "packages") as site:
        image = get_image(f"{site}/iiif/plate/full/max/0/default.jpg")
    assert image.size == plate.size
    assert difference(image, plate, blocks=256) <= 2.5
