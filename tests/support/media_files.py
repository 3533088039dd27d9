"""Small images, sound, video and PDFs, made on the spot."""

import io
import struct
import wave
import zlib

from PIL import Image


def encoded(image, format="JPEG", **options):
    file = io.BytesIO()
    image.save(file, format, **options)
    return file.getvalue()


def picture(width, height, colour="red", format="JPEG"):
    return encoded(Image.new("RGB", (width, height), colour), format)


def png_claiming(width, height):
    small = picture(1, 1, format="PNG")
    header = b"IHDR" + struct.pack(">II", width, height) + small[24:29]
    return small[:12] + header + struct.pack(">I", zlib.crc32(header)) + small[33:]


def sound(seconds):
    file = io.BytesIO()
    with wave.open(file, "wb") as writer:
        writer.setparams((2, 2, 22050, 0, "NONE", ""))
        writer.writeframes(bytes(4 * 22050 * seconds))
    return file.getvalue()


def song(cover):
    """Silent MP3, with a JPEG as its cover."""
    body = b"\0image/jpeg\0\3\0" + cover
    frame = b"APIC" + struct.pack(">IH", len(body), 0) + body
    size = bytes(len(frame) >> shift & 0x7F for shift in (21, 14, 7, 0))
    return b"ID3\3\0\0" + size + frame + (b"\xff\xfb\x90\0" + bytes(413)) * 40


def video(width, height, frames=50, rate=25):
    """Motion JPEG in AVI."""

    def chunk(name, data):
        return name + struct.pack("<I", len(data)) + data + bytes(len(data) % 2)

    main = struct.pack("<14I", 10**6 // rate, 0, 0, 0, frames, 0, 1, 0, width, height, 0, 0, 0, 0)
    stream = b"vidsMJPG" + struct.pack("<12I", 0, 0, 0, 1, rate, 0, frames, 0, 0, 0, 0, 0)
    bitmap = struct.pack("<3I2H4s5I", 40, width, height, 1, 24, b"MJPG", 0, 0, 0, 0, 0)
    streams = chunk(b"LIST", b"strl" + chunk(b"strh", stream) + chunk(b"strf", bitmap))
    header = chunk(b"LIST", b"hdrl" + chunk(b"avih", main) + streams)
    film = chunk(b"LIST", b"movi" + chunk(b"00dc", picture(width, height)) * frames)
    return chunk(b"RIFF", b"AVI " + header + film)


def scanned_pdf(pixels_per_inch):
    return encoded(Image.new("RGB", (600, 900), "beige"), "PDF", resolution=pixels_per_inch)


def text_pdf():
    content = b"BT /F1 18 Tf 20 100 Td (Harbour dues) Tj ET"
    objects = [
        b"<</Type/Catalog/Pages 2 0 R>>",
        b"<</Type/Pages/Kids[3 0 R]/Count 1>>",
        b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 200 300]/Contents 4 0 R"
        b"/Resources<</Font<</F1<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>>>",
        b"<</Length %d>>stream\n%s\nendstream" % (len(content), content),
    ]
    body, table = b"%PDF-1.4\n", b"xref\n0 5\n0000000000 65535 f \n"
    for number, text in enumerate(objects, 1):
        table += b"%010d 00000 n \n" % len(body)
        body += b"%d 0 obj\n%s\nendobj\n" % (number, text)
    return body + table + b"trailer<</Size 5/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF" % len(body)
