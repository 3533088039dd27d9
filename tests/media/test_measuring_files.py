import io
import struct
from dataclasses import replace

import cv2
import numpy
import pytest
from PIL import Image

from muniment.ingest.media.measuring import Measurer
from muniment.ingest.media.mime_types import mime_type
from muniment.ingest.media.reading import MissingLibrary
from muniment.kg.media.model import Measurement
from muniment.kg.settings import Settings
from support import media_files as files
from support.web_server import Answer, WebServer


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


def film(path, codec):
    """It opens with black. Then its left half is red."""
    writer = cv2.VideoWriter(str(path), cv2.VideoWriter_fourcc(*codec), 25, (640, 360))
    for number in range(20):
        pixels = numpy.zeros((360, 640, 3), numpy.uint8)
        pixels[:, :320, 2] = 255 * (number > 3)
        writer.write(pixels)
    writer.release()
    return path.read_bytes()


def is_red(thumbnail, place):
    red, green, blue = thumbnail.getpixel(place)
    return red > 200 > green + blue


@pytest.mark.parametrize(("name", "codec"), [("a.mp4", "mp4v"), ("a.webm", "VP80")])
def test_a_videos_thumbnail_is_a_frame_with_something_in_it(measure, tmp_path, name, codec):
    thumbnail = Image.open(io.BytesIO(measure(film(tmp_path / name, codec)).thumbnail))
    assert thumbnail.size == (400, 225) and is_red(thumbnail, (9, 9))


def test_a_video_taken_sideways_gives_an_upright_frame(measure, tmp_path):
    data = bytearray(film(tmp_path / "a.mp4", "mp4v"))
    matrix = data.index(b"tkhd") + 44
    data[matrix : matrix + 20] = struct.pack(">5i", 0, 1 << 16, 0, -1 << 16, 0)
    thumbnail = Image.open(io.BytesIO(measure(data).thumbnail))
    assert thumbnail.size == (225, 400) and is_red(thumbnail, (215, 9))


def test_a_video_that_cannot_be_decoded_is_still_measured(measure):
    found, thumbnail, shortfall = measure(files.video(64, 48).replace(b"MJPG", b"NONE"))
    assert (found.width, thumbnail) == (64, b"") and "No frame" in shortfall


def test_the_decoder_opens_nothing_that_a_playlist_names(tmp_path, monkeypatch):
    """Straight to the decoder, which a playlist would otherwise never reach."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "other.avi").write_bytes(files.video(64, 48))
    with WebServer(lambda asked: Answer(files.video(64, 48))) as site, Measurer(Settings()) as own:

        def frame(name):
            return own._read("frames", tmp_path / name, Measurement("video/mp4"), True).thumbnail

        assert frame("other.avi")
        for name, text in {
            "local": "ffconcat version 1.0\nfile other.avi\n",
            "a.m3u8": f"#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n{site.origin}/a.avi\n",
        }.items():
            (tmp_path / name).write_text(text)
            assert not frame(name)
        assert site.requests == []


def test_cover_art_is_a_recordings_thumbnail(measure):
    found, thumbnail, _ = measure(files.song(files.picture(800, 800)))
    assert found.codec == "mp3" and Image.open(io.BytesIO(thumbnail)).size == (400, 400)
    found, thumbnail, shortfall = measure(files.song(b"\xff\xd8\xff and no more"))
    assert (found.codec, thumbnail, shortfall) == ("mp3", b"", "")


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
