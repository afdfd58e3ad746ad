"""Writes what stands above the questions of a LaTeX file, and on each of its pages."""

import math

from testbank.printing.exam import Exam
from testbank.printing.latex.characters import escape_text
from testbank.printing.latex.text import write_environment
from testbank.printing.layout import Layout
from testbank.printing.parts import list_marks_boxes


def write_page_style(exam: Exam, title: str) -> str:
    """Write the running head and foot."""
    page, of, ending = (escape_text(exam.layout.word(name)) for name in ("page", "of", "after_page_count"))
    ending = ending and f"\\ {ending}"
    edition = f"\\textbf{{{escape_text(exam.edition)}}}\\qquad " if exam.edition else ""
    count = f"{page} \\thepage\\ifdefined\\lastpage\\ {of} \\lastpage{ending}\\fi"
    course, title = (escape_text(_shorten_text(text, exam.layout)) for text in (exam.course, title))
    return (
        f"\\fancyhead[C]{{\\ifnum\\value{{page}}>1 \\runninghead{{{course}}}{{{title}}}\\fi}}\n"
        f"\\fancyfoot[C]{{\\footnotesize\\fit{{{edition}{count}}}}}"
    )


def write_heading(exam: Exam, title: str, logo: str | None) -> str:
    """Write the titles and the facts under them. `logo` is the path of the logo's file, if there is one."""
    styled = (
        (r"{\large\bfseries %s\par}", exam.layout.institution),
        (r"{\large %s\par}", exam.course),
        (r"{\Large\bfseries %s\par}" if exam.layout.large_print else r"{\LARGE\bfseries %s\par}", title),
        (r"\fit{\fbox{\bfseries %s}}\par", exam.edition),
    )
    lines = "\n".join(style % escape_text(text) for style, text in styled if text.strip())
    facts = exam.layout.facts(exam.date, exam.minutes, sum(item.points for item in exam.items))
    stated = " \\qquad\n".join(
        f"\\fact{{{escape_text(name)}}}{{{escape_text(value)}}}" for name, value in facts
    )
    titles = write_environment("withlogo", lines, f"{{{logo}}}") if logo else lines
    return write_environment("centred", f"{titles}\n{stated}")


def write_name_line(exam: Exam) -> str:
    """Write the blanks for the student's name and ID."""
    name, number = (escape_text(exam.layout.label(word)) for word in ("name", "student_id"))
    if exam.layout.large_print:
        return f"\\bigskip {name}\\hrulefill\n\n\\medskip {number}\\hrulefill"
    return f"\\bigskip {name}\\hrulefill\\quad {number}\\rule{{4cm}}{{0.4pt}}"


def marks_table_fits_first(exam: Exam) -> bool:
    """Tell whether the marks table is short enough to leave room for questions on the first page."""
    return len(_split_marks_table(exam)) <= (2 if exam.layout.large_print else 3)


def write_marks_table(exam: Exam) -> str:
    """Write the table in which a marker enters each question's score."""
    words = exam.layout.list_marks_rows()
    tables = []
    for band in _split_marks_table(exam):
        rows = ([f"\\textbf{{{name}}}" for name, _ in band], [amount for _, amount in band], [""] * len(band))
        lines = [" & ".join([escape_text(word), *row]) for word, row in zip(words, rows, strict=True)]
        lines[-1] += r"\rule[-0.8em]{0pt}{2.2em}"
        body = "\n".join([r"\hline", *(f"{line} \\\\ \\hline" for line in lines)])
        total = "c|" if band[-1][0] == escape_text(exam.layout.word("total")) else ""
        columns = f"{{|l|*{{{len(band) - bool(total)}}}{{w{{c}}{{1.6em}}|}}{total}}}"
        tables.append(write_environment("fittedtable", body, columns))
    return "\\medskip\n" + (
        write_environment("centred", tables[0]) if len(tables) == 1 else "\n".join(tables)
    )


def _split_marks_table(exam: Exam) -> list[list[tuple[str, str]]]:
    format_number = exam.layout.format_number
    cells = list_marks_boxes(exam)
    cells.append(
        (escape_text(exam.layout.word("total")), format_number(sum(item.points for item in exam.items)))
    )
    count = math.ceil(len(cells) / (8 if exam.layout.large_print else 14))
    size = math.ceil(len(cells) / count)
    return [cells[start : start + size] for start in range(0, len(cells), size)]


def _shorten_text(text: str, layout: Layout) -> str:
    most = 32 if layout.large_print else 52
    return text if len(text) <= most else f"{text[: most - 1]}…"
