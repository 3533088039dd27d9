import io
from dataclasses import replace

import pytest
from PIL import Image

from muniment.ingest.media.measuring import Measurer
from muniment.ingest.media.mime_types import mime_type
from muniment.ingest.media.reading import MissingLibrary
from muniment.kg.settings import Settings
from support import media_files as files


@pytest.fixture(scope="module")
def measurer():
    with Measurer(Settings()) as shared:
        yield shared


@pytest.fixture
def measure(measurer, tmp_path):
    def measured(data, using=measurer):
        (tmp_path / "file").write_bytes(data)
        return using.measure(tmp_path / "file")

    return measured


@pytest.fixture
def with_pillow_as(measure, tmp_path, monkeypatch):
    """Measure an image in a worker whose Pillow is the given source text."""

    def measured(source, **settings):
        (tmp_path / "PIL.py").write_text(source)
        monkeypatch.setenv("PYTHONPATH", str(tmp_path))
        with Measurer(replace(Settings(), **settings)) as own:
            return measure(files.picture(9, 9), own)

    return measured


@pytest.mark.parametrize("format", ["JPEG", "PNG", "GIF", "TIFF", "WEBP", "BMP", "JPEG2000"])
def test_an_image_gives_its_size_palette_and_thumbnail(measure, format):
    image = Image.new("RGB", (800, 600), "navy")
    image.paste("gold", (0, 0, 208, 600))
    found, thumbnail, shortfall = measure(files.encoded(image, format))
    assert (found.mime_type, shortfall) == (Image.MIME[format], "")
    assert (found.width, found.height, found.colour_space) == (800, 600, "sRGB")
    assert found.palette[:2] == ("000080", "FFD700")
    assert Image.open(io.BytesIO(thumbnail)).size == (400, 300)


@pytest.mark.parametrize(
    ("mode", "colour", "format", "space", "palette"),
    [
        ("L", 128, "JPEG", "grayscale", "808080"),
        ("1", 0, "TIFF", "grayscale", "000000"),
        ("I;16", 0x8080, "TIFF", "grayscale", "808080"),
        ("CMYK", (0, 255, 255, 0), "JPEG", "CMYK", "FF0000"),
        ("LAB", (0, 128, 128), "TIFF", "CIELab", "000000"),
        ("RGBA", (0, 0, 0, 0), "PNG", "sRGB", "FFFFFF"),
    ],
)
def test_every_colour_mode_is_shown_as_it_looks(measure, mode, colour, format, space, palette):
    found = measure(files.encoded(Image.new(mode, (500, 50), colour), format)).measurement
    assert (found.colour_space, found.palette) == (space, (palette,))


def test_a_palette_has_six_colours_at_most(measure):
    ramp = Image.linear_gradient("L")
    image = Image.merge("RGB", [ramp, ramp.rotate(90), ramp.rotate(180)])
    assert len(measure(files.encoded(image)).measurement.palette) == 6


@pytest.mark.parametrize("format", ["JPEG", "TIFF", "PNG"])
def test_a_photograph_taken_sideways_is_measured_upright(measure, format):
    exif = Image.Exif()
    exif[0x0112] = 6
    found, thumbnail, _ = measure(files.encoded(Image.new("RGB", (800, 400)), format, exif=exif))
    assert (found.width, found.height) == (400, 800)
    assert Image.open(io.BytesIO(thumbnail)).size == (200, 400)


def test_a_decompression_bomb_is_not_decoded(measure):
    found, thumbnail, shortfall = measure(files.png_claiming(90_000, 90_000))
    assert (found.width, thumbnail) == (90_000, b"")
    assert "150,000,000 pixels" in shortfall


@pytest.mark.parametrize(
    ("data", "kind"),
    [
        (files.picture(900, 900)[:2000], "image/jpeg"),
        (b"\x89PNG\r\n\x1a\nrubbish", "image/png"),
        (b"%PDF-1.7 rubbish", "application/pdf"),
        (b"\0\0\0\x10ftypisomrubbish", "video/mp4"),
    ],
    ids=["jpeg", "png", "pdf", "mp4"],
)
def test_a_damaged_file_keeps_its_type_and_size(measure, data, kind):
    found, thumbnail, shortfall = measure(data)
    assert (found.mime_type, found.byte_size, thumbnail) == (kind, len(data), b"")
    assert "the file" in shortfall


def test_sound_is_measured(measure):
    found = measure(files.sound(2)).measurement
    assert (found.mime_type, found.milliseconds, found.codec) == ("audio/x-wav", 2000, "pcm")
    assert (found.sample_rate, found.bit_depth, found.channels) == (22050, 16, 2)
    assert found.bit_rate == 705_600


def test_video_is_measured(measure):
    found = measure(files.video(64, 48)).measurement
    assert (found.mime_type, found.width, found.height) == ("video/x-msvideo", 64, 48)
    assert (found.milliseconds, found.frame_rate, found.codec) == (2000, 25, "jpeg")


def test_a_pdf_with_text_is_told_from_a_scan(measure):
    typed, scanned = measure(files.text_pdf()), measure(files.scanned_pdf(150))
    assert (typed.measurement.has_text, typed.measurement.pixels_per_inch) == (True, 0)
    assert (scanned.measurement.has_text, scanned.measurement.pixels_per_inch) == (False, 150)
    assert Image.open(io.BytesIO(typed.thumbnail)).height == 400


@pytest.mark.parametrize(
    ("source", "settings", "cause"),
    [
        ("import os; os._exit(9)", {}, "crashed"),
        ("import time; time.sleep(600)", {"media_timeout": 0.2}, "media_timeout"),
    ],
)
def test_a_decoder_that_crashes_or_hangs_costs_one_file(with_pillow_as, source, settings, cause):
    found, _, shortfall = with_pillow_as(source, **settings)
    assert found.mime_type == "image/jpeg"
    assert cause in shortfall


def test_a_missing_library_is_named_with_its_install_command(with_pillow_as):
    with pytest.raises(MissingLibrary, match=r"Pillow.*pip install 'muniment\[media\]'"):
        with_pillow_as("raise ModuleNotFoundError(name='PIL')")


@pytest.mark.parametrize(
    ("head", "declared", "expected"),
    [
        (b"\xef\xbb\xbf\n<!-- x --><!DOCTYPE html><html>", "image/jpeg", "text/html"),
        (b'<?xml version="1.0"?>\n<svg xmlns="x">', "text/xml", "image/svg+xml"),
        (b"Not found", "image/jpeg", "text/plain"),
        (b"\0\1\2", "application/pdf", "application/octet-stream"),
        (b"v 0 0 0", "Model/OBJ; charset=utf-8", "model/obj"),
        (b"v 0 0 0", '"><b>', "text/plain"),
        ("<html>".encode("utf-16"), "text/html", "text/html"),
        (b'{"type": "video", "html": "<i>"}', "application/json", "application/json+oembed"),
    ],
)
def test_content_outranks_the_declared_type(head, declared, expected):
    assert mime_type(head, declared) == expected
