"""Reads the marks on scanned or photographed answer sheets. No Django."""

from testbank.scanning.files import count_pages
from testbank.scanning.limits import MAX_MEGABYTES, MAX_MEGAPIXELS, MAX_PAGES
from testbank.scanning.reader import read_scan
from testbank.scanning.readings import ID_DOUBT, PIXELS_PER_MM, FindLayout, Outcome, PageReading

__all__ = [
    "ID_DOUBT",
    "MAX_MEGABYTES",
    "MAX_MEGAPIXELS",
    "MAX_PAGES",
    "PIXELS_PER_MM",
    "FindLayout",
    "Outcome",
    "PageReading",
    "count_pages",
    "read_scan",
]
