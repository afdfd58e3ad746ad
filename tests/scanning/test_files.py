"""Kinds of file, their limits, and pages that must stop nothing."""

import io
import os
import signal
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil
import pytest
from PIL import Image, ImageDraw, ImageOps
from pypdf import PdfWriter

from benchmarks.scans.filling import bind_pdf
from testbank.errors import Invalid
from testbank.scanning import PIXELS_PER_MM, count_pages, limits, read_scan
from tests.scanning.samples import ANSWERS, STUDENT


def encode(picture, kind, **options):
    output = io.BytesIO()
    picture.save(output, kind, **options)
    return output.getvalue()


@pytest.fixture
def save(tmp_path):
    def save(data):
        (tmp_path / "upload").write_bytes(data)
        return tmp_path / "upload"

    return save


@pytest.fixture
def read(save, sheet):
    return lambda data, start=1: list(read_scan(save(data), lambda code: sheet.layout, start))


def as_mirrored_by_exif(page):
    exif = Image.Exif()
    exif[0x0112] = 2
    return encode(ImageOps.mirror(page), "JPEG", exif=exif)


def as_transparent_png(page):
    return encode(Image.merge("LA", [Image.new("L", page.size), ImageOps.invert(page)]), "PNG")


def as_large_photo(page):
    photo = Image.new("RGB", (4032, 3024), "brown")
    photo.paste(page.resize((1100, 1556)).rotate(90, expand=True), (2200, 300))
    return encode(photo, "JPEG")


KINDS = {
    "PDF": lambda page: bind_pdf([page.rotate(180)]),
    "PDF of a huge page": lambda page: encode(page, "PDF", resolution=15),
    "JPEG with EXIF": as_mirrored_by_exif,
    "small in a large photo": as_large_photo,
    "600 dpi": lambda page: encode(page.resize((page.width * 3, page.height * 3)), "JPEG"),
    "transparent PNG": as_transparent_png,
    "16-bit PNG": lambda page: encode(Image.fromarray(np.asarray(page).astype(np.uint16) * 250 + 900), "PNG"),
    "fax TIFF": lambda page: encode(page.convert("1", dither=0), "TIFF", compression="group4"),
    "WebP": lambda page: encode(page.rotate(90, expand=True), "WEBP", method=0),
}


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_file_is_read(kind, page, read, sheet):
    [reading] = read(KINDS[kind](page))
    assert (reading.outcome, reading.reason) == ("read", "")
    assert (reading.answers, reading.student, reading.doubts) == (ANSWERS, STUDENT, [])
    assert Image.open(io.BytesIO(reading.image)).width == sheet.layout.width * PIXELS_PER_MM


def test_each_page_gets_an_outcome(page, read):
    blank = Image.new("L", page.size, 250)
    back = Image.blend(blank, ImageOps.mirror(page), 0.06)
    letter = blank.copy()
    ImageDraw.Draw(letter).multiline_text((300, 400), "Dear colleague, see over.\n" * 9, 0, font_size=40)
    half = page.crop((0, 0, page.width, page.height // 2))
    pages = read(bind_pdf([page, blank, back, letter, half, page]))
    assert [each.outcome for each in pages] == ["read", "blank", "blank", "foreign", "unreadable", "read"]
    assert [each.number for each in pages] == [1, 2, 3, 4, 5, 6]
    assert "Only 2 of the 4" in pages[4].reason
    assert max(Image.open(io.BytesIO(pages[3].image)).size) == 700
    assert pages[0].digest == pages[5].digest != pages[1].digest


def test_a_tiff_is_read_from_any_page(page, read, save):
    data = encode(Image.new("L", (900, 900), 255), "TIFF", save_all=True, append_images=[page, page])
    assert count_pages(save(data)) == 3
    assert [(each.number, each.student) for each in read(data, 2)] == [(2, STUDENT), (3, STUDENT)]


def test_another_papers_sheet_is_foreign_for_the_reason_given(page, save):
    [reading] = read_scan(save(bind_pdf([page])), lambda code: f"It is from {code.token}.")
    assert (reading.outcome, reading.reason, reading.answers) == ("foreign", "It is from TRIALPAPER.", {})


@pytest.mark.parametrize("size", [(1, 1), (1, 9000), (3000, 2)])
def test_a_sliver_is_set_aside(size, read):
    assert read(encode(Image.new("L", size), "PNG"))[0].outcome == "foreign"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "empty"),
        (b"student,answers\n", "not a PDF, JPEG"),
        (b"\0\0\0\x18ftypheic\0\0\0\0mif1heic", "HEIC photo.*as JPEG"),
        (b"%PDF-1.7\n1 0 obj", "PDF file is damaged"),
        (b"\x89PNG\r\n\x1a\n", "PNG file is damaged"),
    ],
)
def test_a_wrong_file_is_refused_with_its_cause(data, message, save):
    with pytest.raises(Invalid, match=message):
        count_pages(save(data))


def test_a_locked_pdf_is_refused(save):
    writer, output = PdfWriter(), io.BytesIO()
    writer.add_blank_page(100, 100)
    writer.encrypt("secret")
    writer.write(output)
    with pytest.raises(Invalid, match="password"):
        count_pages(save(output.getvalue()))


def test_the_limits_are_kept(page, save, read, monkeypatch):
    small = Image.new("L", (50, 50), 255)
    monkeypatch.setattr(limits, "MAX_PAGES", 2)
    monkeypatch.setattr(limits, "MAX_MEGAPIXELS", 1)
    for kind in ("PDF", "TIFF"):
        assert count_pages(save(encode(small.copy(), kind, save_all=True, append_images=[small.copy()]))) == 2
        with pytest.raises(Invalid, match="more than 2 pages"):
            count_pages(save(encode(small.copy(), kind, save_all=True, append_images=[small.copy()] * 2)))
        before, large = read(encode(small.copy(), kind, save_all=True, append_images=[page.copy()]))
        assert "4 megapixels; the limit is 1" in large.reason
        assert before.outcome == "blank"
    with pytest.raises(Invalid, match="4 megapixels; the limit is 1"):
        count_pages(save(encode(page, "JPEG")))
    monkeypatch.setattr(limits, "MAX_MEGABYTES", 1)
    with pytest.raises(Invalid, match="4 MB; the limit is 1"):
        count_pages(save(encode(page, "TIFF")))


def test_a_damaged_page_is_not_taken_for_blank_and_stops_nothing(page, read):
    data = bind_pdf([page, page])
    start = data.index(b"\xff\xd8\xff")
    first, second = read(data[:start] + bytes(2000) + data[start + 2000 :])
    assert (first.outcome, second.outcome) == ("unreadable", "read")
    assert "damaged" in first.reason


def test_a_photo_that_is_cut_short_is_unreadable(page, read):
    assert read(encode(page, "JPEG")[:50_000])[0].outcome == "unreadable"


@pytest.mark.parametrize(("fault", "reason"), [(signal.SIGSEGV, "damaged"), (signal.SIGSTOP, "too long")])
def test_a_crash_or_a_hang_costs_one_page(fault, reason, page, save, sheet, monkeypatch):
    def find_rasterisers():
        return [child for child in psutil.Process().children() if str(path) in child.cmdline()]

    path = save(bind_pdf([page] * 3))
    pages = read_scan(path, lambda code: sheet.layout)
    assert next(pages).outcome == "read"
    [child] = find_rasterisers()
    os.kill(child.pid, fault)
    with monkeypatch.context() as patch:
        if fault == signal.SIGSTOP:
            patch.setattr(limits, "MAX_PAGE_SECONDS", 0.2)
        assert reason in next(pages).reason
    assert next(pages).outcome == "read"
    pages.close()
    assert not find_rasterisers()


def test_threads_can_read_at_once(page, save, sheet):
    path = save(bind_pdf([page] * 2))
    with ThreadPoolExecutor(3) as threads:
        files = threads.map(lambda _: list(read_scan(path, lambda code: sheet.layout)), range(3))
    assert [each.answers for pages in files for each in pages] == [ANSWERS] * 6
