"""Gives a question's parts (a), (b), (c) their room to write and their boxes for marks."""

from string import ascii_lowercase

from testbank.part_points import share_points
from testbank.printing.exam import Exam, Item
from testbank.printing.layout import Layout


def count_part_lines(item: Item, layout: Layout) -> list[int]:
    """Count the lines to write on under each part. A paper with no room to write ignores a part's own."""
    parts = item.content.parts
    return [
        layout.lines_to_answer(item.content.type, points)
        if part.lines is None or layout.answer_room == "none"
        else part.lines
        for part, points in zip(parts, share_points(parts, item.room_points), strict=True)
    ]


def list_marks_boxes(exam: Exam) -> list[tuple[str, str]]:
    """List the name and the points of each box of the marks table: a question "3", or a part "4a"."""
    boxes = []
    for number, item in enumerate(exam.items, 1):
        shares = zip(ascii_lowercase, share_points(item.content.parts, item.points), strict=False)
        boxes += [(f"{number}{letter}", points) for letter, points in shares] or [(str(number), item.points)]
    return [(name, exam.layout.format_number(points)) for name, points in boxes]
