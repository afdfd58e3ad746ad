"""Files of marks, a row for each student.

`read_marks(data, name, sittings) -> Marks` reads one, and `template(sittings, kind)` writes an empty one.
"""

from testbank.formats.marks.scoring import read_marks
from testbank.formats.marks.sittings import FormMarks, Marks, Printed, Sitting
from testbank.formats.marks.templates import template

__all__ = ["FormMarks", "Marks", "Printed", "Sitting", "read_marks", "template"]
