"""What stands above the questions of a LaTeX file, and on each of its pages."""

import math

from testbank.printing.exam import Exam
from testbank.printing.latex.characters import escape
from testbank.printing.latex.text import environment
from testbank.printing.layout import Layout, in_figures


def page_style(exam: Exam, title: str) -> str:
    word = exam.layout.word
    edition = f"\\textbf{{{escape(exam.edition)}}}\\qquad " if exam.edition else ""
    count = f"{escape(word('page'))} \\thepage\\ifdefined\\lastpage\\ {escape(word('of'))} \\lastpage\\fi"
    course, title = (escape(_abridged(text, exam.layout)) for text in (exam.course, title))
    return (
        f"\\fancyhead[C]{{\\ifnum\\value{{page}}>1 \\runninghead{{{course}}}{{{title}}}\\fi}}\n"
        f"\\fancyfoot[C]{{\\footnotesize\\fit{{{edition}{count}}}}}"
    )


def heading(exam: Exam, title: str, logo: str | None) -> str:
    styled = (
        (r"{\large\bfseries %s\par}", exam.layout.institution),
        (r"{\large %s\par}", exam.course),
        (r"{\Large\bfseries %s\par}" if exam.layout.large_print else r"{\LARGE\bfseries %s\par}", title),
        (r"\fit{\fbox{\bfseries %s}}\par", exam.edition),
    )
    lines = "\n".join(style % escape(text) for style, text in styled if text.strip())
    facts = exam.layout.facts(exam.date, exam.minutes, sum(item.points for item in exam.items))
    stated = " \\qquad\n".join(f"\\fact{{{escape(name)}}}{{{escape(value)}}}" for name, value in facts)
    titles = environment("withlogo", lines, f"{{{logo}}}") if logo else lines
    return environment("centred", f"{titles}\n{stated}")


def name_line(exam: Exam) -> str:
    name, number = (escape(exam.layout.word(word)) for word in ("name", "student_id"))
    if exam.layout.large_print:
        return f"\\bigskip {name}: \\hrulefill\n\n\\medskip {number}: \\hrulefill"
    return f"\\bigskip {name}: \\hrulefill\\quad {number}: \\rule{{4cm}}{{0.4pt}}"


def marks_come_first(exam: Exam) -> bool:
    """A long table would crowd the questions off the first page."""
    return len(_bands(exam)) <= (2 if exam.layout.large_print else 3)


def marks_table(exam: Exam) -> str:
    points = exam.layout.word("points")
    words = (exam.layout.word("question"), points[:1].upper() + points[1:], exam.layout.word("score"))
    tables = []
    for band in _bands(exam):
        rows = ([f"\\textbf{{{name}}}" for name, _ in band], [amount for _, amount in band], [""] * len(band))
        lines = [" & ".join([escape(word), *row]) for word, row in zip(words, rows, strict=True)]
        lines[-1] += r"\rule[-0.8em]{0pt}{2.2em}"
        body = "\n".join([r"\hline", *(f"{line} \\\\ \\hline" for line in lines)])
        total = "c|" if band[-1][0] == escape(exam.layout.word("total")) else ""
        columns = f"{{|l|*{{{len(band) - bool(total)}}}{{w{{c}}{{1.6em}}|}}{total}}}"
        tables.append(environment("fittedtable", body, columns))
    return "\\medskip\n" + (environment("centred", tables[0]) if len(tables) == 1 else "\n".join(tables))


def _bands(exam: Exam) -> list[list[tuple[str, str]]]:
    cells = [(str(number), in_figures(item.points)) for number, item in enumerate(exam.items, 1)]
    cells.append((escape(exam.layout.word("total")), in_figures(sum(item.points for item in exam.items))))
    count = math.ceil(len(cells) / (8 if exam.layout.large_print else 14))
    size = math.ceil(len(cells) / count)
    return [cells[start : start + size] for start in range(0, len(cells), size)]


def _abridged(text: str, layout: Layout) -> str:
    most = 32 if layout.large_print else 52
    return text if len(text) <= most else f"{text[: most - 1]}…"
