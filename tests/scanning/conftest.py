import pytest

from benchmarks.scans.filling import fill_sheet
from benchmarks.scans.trials import print_sheet
from tests.scanning.samples import ANSWERS, STUDENT


@pytest.fixture(scope="session")
def sheet():
    """Ten questions with circles, of which 9 takes several and 10 is true or false; then two written."""
    return print_sheet(12)


@pytest.fixture
def page(sheet):
    return fill_sheet(sheet.pdf, sheet.layout, ANSWERS, STUDENT)[0]
