"""Finds the columns that say who a student is, in a gradebook or a file of marks."""

import re
from collections.abc import Iterable, Sequence

from testbank.formats.files.cells import fold_name
from testbank.formats.files.delimited import Row


def _compile(words: str) -> re.Pattern[str]:
    """Match any of these, written without accents, spaces or punctuation."""
    return re.compile("|".join(words.split()))


# Kinds of id, from the one that a student is likeliest to put on a sheet.
_IDS = [
    _compile(
        "(student|candidate|pupil|learner|sis(user)?|orgdefined|zipgrade|roll|reg(istration)?|exam|campus)"
        "(id|no|nr|num|number|code|idnumber) idnumber sid emplid matri[ckx]\\w* numero(d|de)?"
        "(identification|etudiant|id|identificacao|identificativo|matricula|matricola|estudiante) "
        "idnummer studenten(id|nummer) studentnummer codiceidentificativo id(de|del|do)?"
        "(estudiante|alumno|aluno|etudiant|studente) 学号 學號 学籍番号 индивидуальныиномер"
    ),
    _compile("(user|person|external|custom|integration)?id identifier uid"),
    _compile(
        "user(name)? (sis)?login(id)? netid benutzername anmeldename gebruikersnaam nomdutilisateur "
        "nombredeusuario nomedeusuario nomeutente 用户名 логин"
    ),
    _compile("\\w*e?mail(address|adresse|adres)? \\w*courriel \\w*correo(electronico)? 电子邮件地址 邮箱"),
]
_FIRST_NAME = _compile("(first|given|fore)names? first vorname prenom nombres? nome voornaam 名 名字 имя")
_LAST_NAME = _compile(
    "(last|family|sur)names? last nachname nom(defamille)? apellidos? cognome sobrenome apelido achternaam "
    "姓 姓氏 фамилия"
)
_WHOLE_NAME = _compile(
    "(full|student|candidate|pupil)?s?names? naam nomcomplet nombrecompleto nomecompleto 姓名 氏名 фио"
)
_PERSON = _compile("students?(notkept)? candidate pupil learner examinee etudiant alumno estudiante aluno")
_EMAIL = re.compile(r"[^@\s]+@[^@\s]+\.\w+")
_KEPT_AS_TEXT = re.compile(r'="(.*)"|\'(\d+)|(\d+)\.0+')
_ROUNDED = re.compile(r"\d[.,]\d+E\+\d+", re.I)
_SAMPLE_ROWS = 200


def is_student_heading(heading: str) -> bool:
    """Whether the heading is over students' names or ids."""
    word = _squeeze(heading)
    return any(kind.fullmatch(word) for kind in (*_IDS, _FIRST_NAME, _LAST_NAME, _WHOLE_NAME, _PERSON))


def find_id_columns(headings: Sequence[str], rows: Sequence[Row]) -> list[int]:
    """Return the columns whose headings say that they hold ids, the likeliest on a sheet first."""
    ranked = []
    for column, word in enumerate(map(_squeeze, headings)):
        rank = next((rank for rank, kind in enumerate(_IDS) if kind.fullmatch(word)), None)
        if rank is None and _PERSON.fullmatch(word) and holds_ids(rows, column):
            rank = 0
        if rank is not None and any(row.cells[column] for row in rows):
            ranked.append((rank, column))
    return [column for _, column in sorted(ranked)]


def find_name_columns(headings: Sequence[str], rows: Sequence[Row]) -> list[int]:
    """Return the columns whose headings say that they hold a name: a first and a last, or a whole one."""
    words = list(map(_squeeze, headings))
    first, last, whole, person = (
        [column for column, word in enumerate(words) if kind.fullmatch(word)][:1]
        for kind in (_FIRST_NAME, _LAST_NAME, _WHOLE_NAME, _PERSON)
    )
    if first and last:
        return first + last
    if whole:  # beside "Vorname", "Name" is the last name, and beside "Surname" the first
        return first + whole + last
    return first + last or [column for column in person if not holds_ids(rows, column)]


def holds_ids(rows: Sequence[Row], column: int) -> bool:
    """Whether most of a column's cells look like ids or e-mail addresses."""
    filled = [row.cells[column] for row in rows[:_SAMPLE_ROWS] if row.cells[column]]
    return 2 * sum(map(looks_like_id, filled)) > len(filled)


def looks_like_id(cell: str) -> bool:
    """Whether the cell is an e-mail address, or one word with a digit."""
    return is_email(cell) or (" " not in cell and any(map(str.isdigit, cell)))


def is_email(cell: str) -> bool:
    """Whether the cell is an e-mail address."""
    return len(cell) < 255 and bool(_EMAIL.fullmatch(cell))


def is_rounded_id(id: str) -> bool:
    """Whether a spreadsheet has turned a long id into a number such as 1.23457E+11."""
    return bool(_ROUNDED.fullmatch(id))


def read_id(cell: str) -> str:
    """Return an id as text, without what a spreadsheet puts round it: ="007", '007 or 7.0."""
    text = "".join(filter(str.isprintable, cell)).strip()
    wrapped = _KEPT_AS_TEXT.fullmatch(text)
    return "".join(wrapped.groups("")) if wrapped else text


def join_name(cells: Iterable[str]) -> str:
    """Return the parts of a name as one line."""
    return " ".join(" ".join(cells).split())


def _squeeze(heading: str) -> str:
    return fold_name(heading[:100].replace("(s)", "s")).replace("_", "")
