"""Typesets a sheet: a document that has an exam's heading but none of its questions' text."""

import tempfile
from pathlib import Path
from typing import Any

from testbank.errors import Invalid
from testbank.printing.exam import Exam
from testbank.printing.pdf.heading import make_heading_data
from testbank.printing.typst.compiler import TypstFailed, compile_pdf


def typeset_sheet(exam: Exam, template: Path, data: dict[str, Any], name: str) -> bytes:
    """Typeset a template as a PDF. If Typst refuses, raise `Invalid`, calling the sheet `name`."""
    with tempfile.TemporaryDirectory(prefix="testbank-") as folder:
        try:
            return compile_pdf(Path(folder), template, {**make_heading_data(exam, Path(folder)), **data})
        except TypstFailed as error:
            raise Invalid(f"The {name} cannot be printed: {error}.") from error
