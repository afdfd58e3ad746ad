"""Sets a document that has an exam's heading but none of its questions' text."""

import tempfile
from pathlib import Path
from typing import Any

from testbank.errors import Invalid
from testbank.printing.exam import Exam
from testbank.printing.pdf.compiler import CannotSet, compile_pdf
from testbank.printing.pdf.heading import heading_data


def sheet_pdf(exam: Exam, template: str, data: dict[str, Any], name: str) -> bytes:
    with tempfile.TemporaryDirectory(prefix="testbank-") as folder:
        try:
            return compile_pdf(Path(folder), template, {**heading_data(exam, Path(folder)), **data})
        except CannotSet as error:
            raise Invalid(f"The {name} cannot be printed: {error}.") from error
