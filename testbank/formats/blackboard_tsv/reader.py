"""Reads the tab-delimited text that Blackboard's Upload Questions takes: a question to a row."""

import re
from dataclasses import replace
from itertools import groupby, islice, zip_longest

from testbank.content import GAP_MARK, Choice, Content, Entry, Gap
from testbank.errors import Invalid
from testbank.formats.blackboard_tsv.rows import KINDS, VERDICTS, UploadRow, find_delimiter, split_upload_rows
from testbank.formats.common.rich_text import Converter
from testbank.formats.common.texts import join_paragraphs
from testbank.formats.common.weighted_answers import NO_KEY, NUMBER
from testbank.formats.files.cells import quote_text
from testbank.formats.files.limits import list_within_limit
from testbank.formats.files.source import Source
from testbank.formats.reading import TRUTHS, Reading
from testbank.question_types import QuestionType

_HEADINGS = re.compile(r"(?:question[ _]?)?(?:type|kind|code)", re.IGNORECASE)
_SPACED_ROW = re.compile(rf"(?:{'|'.join(KINDS)})[ ,;]")
_VARIABLE = re.compile(r"(?<!\\)\[([^\[\]\n]{1,100}+)\]")
_THOUSANDS = re.compile(r"[-+]?\d{1,3}(?:[, \xa0]\d{3}){1,30}(?:\.\d{1,99})?")
_QUESTION_WORDS = {"who", "whom", "whose", "what", "when", "where", "which", "why", "how"}
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，＋－", "0123456789.,+-")
_MOST_GAPS = 100


def recognise(source: Source) -> float:
    """Return how surely the file is an upload file, judged by its first hundred rows."""
    if not source.is_plain_text:
        return 0
    sample = [row for row in islice(split_upload_rows(source.text[:500_000]), 100) if len(row.cells) > 1]
    typed = [row for row in sample if row.kind]
    if not typed:
        return 0
    # A teacher's own spreadsheet may use the same codes, but not “correct” after each choice.
    listed = [row for row in typed if row.kind in ("MC", "MA")]
    marked = sum(not VERDICTS.keys().isdisjoint(map(str.lower, row.cells[3::2])) for row in listed)
    if marked and 2 * marked >= len(listed):
        if 2 * len(typed) < len(sample):
            return 0.5
        # Whole rows outweigh braces that suggest GIFT, and headings that suggest any spreadsheet.
        return 0.99 if 2 * sum(row.unfinished for row in listed) < len(listed) else 0.9
    if not sample[0].kind or 2 * len(typed) < len(sample) or find_delimiter(source.text) != "\t":
        return 0
    return 0.5 if listed else 0.9


def read(source: Source) -> Reading:
    """Return a question for each row. Titles and headings become notes."""
    reading = Reading("blackboard-tsv")
    for row in list_within_limit(split_upload_rows(source.text), source.name, lambda row: row.kind):
        where = f"{source.name}, line {row.line}"
        if not row.kind and _is_aside(row, at_top=not (reading.entries or reading.skipped)):
            reading.notes.append(f"{where} is not a question: {' '.join(row.cells)[:2000]}")
            continue
        question = _QuestionReader(row, Converter(reading, source.find_image))
        try:
            reading.add(Entry(question.read_content(), where=where), question.warnings)
        except Invalid as error:
            reading.skip(where, str(error))
    return reading


def _is_aside(row: UploadRow, at_top: bool) -> bool:
    """Whether the row is a title, an instruction or a row of headings."""
    if len(row.cells) == 1:
        return not _SPACED_ROW.match(row.cells[0])
    return bool(_HEADINGS.fullmatch(row.cells[0])) or (at_top and row.cells[1].lower().startswith("question"))


class _QuestionReader:
    def __init__(self, row: UploadRow, converter: Converter) -> None:
        self.row = row
        self.stem, *self.cells = row.cells[1:] or [""]
        self.filled = list(filter(None, self.cells))
        self.rich = converter.from_html_or_plain
        self.typed = converter.from_plain
        self.warnings = converter.warnings

    def read_content(self) -> Content:
        if self.row.joined:
            self.warnings.append("The row ran over several lines, which were joined. Check the question.")
        match self.row.kind:
            case "MC" | "MA":
                return self._read_choices()
            case "TF":
                return self._read_true_false()
            case "ESS" | "SR" | "FIL":
                return self._read_written()
            case "ORD":
                items = tuple(Choice(self.rich(item)) for item in self.filled)
                return Content(self.rich(self.stem), QuestionType.ORDERING, items)
            case "MAT":
                return self._read_matching()
            case "FIB":
                return self._read_short_answer(self.filled)
            case "NUM":
                return self._read_numerical()
            case "FIB_PLUS":
                return self._read_blanks()
            case "JUMBLED_SENTENCE":
                return self._read_jumbled()
            case "QUIZ_BOWL":
                return self._read_quiz_bowl()
            case "OP":
                raise Invalid("An opinion scale has no right answer, and the file does not hold its scale.")
        if len(self.row.cells) == 1:
            raise Invalid("The row has no tabs. Put a tab after the type and between all its other parts.")
        raise Invalid(
            f"The row begins with {quote_text(self.row.cells[0])}, which is not a Blackboard question type. "
            f"Use one of: {', '.join(KINDS)}."
        )

    def _read_choices(self) -> Content:
        choices = []
        # Doubled tabs are common, but an empty cell before a verdict may be an unused choice.
        cells = self.cells if all(map(_is_verdict, self.cells[1::2])) else self.filled
        for text, verdict in zip_longest(cells[::2], cells[1::2], fillvalue=""):
            if not _is_verdict(verdict):
                found = quote_text(verdict) if verdict else "nothing"
                raise Invalid(
                    f"The choice {quote_text(text)} is followed by {found}, not correct or incorrect."
                )
            choice = Choice(self.rich(text), VERDICTS[verdict.lower()])
            if choice.text:
                choices.append(choice)
            elif choice.correct:
                raise Invalid("A choice that is marked right has no text.")
        right = [choice for choice in choices if choice.correct]
        if not right:
            self.warnings.append(NO_KEY)
        if self.row.kind == "MA":
            return Content(self.rich(self.stem), QuestionType.MULTIPLE_ANSWER, tuple(choices))
        # The student still picks one, so any further right choice is an alternative.
        if others := [f"Also marked correct: {choice.text}" for choice in right[1:]]:
            self.warnings.append(
                "This MC row marks several choices correct. The first is the key, and the solution names "
                "the others. If students should pick them all, make it multiple answer."
            )
            choices = [replace(choice, correct=choice is right[0]) for choice in choices]
        return Content(
            self.rich(self.stem),
            QuestionType.MULTIPLE_CHOICE,
            tuple(choices),
            solution=join_paragraphs(*others),
        )

    def _read_true_false(self) -> Content:
        answer = "".join(self.filled[:1])
        if not answer:
            self.warnings.append(NO_KEY)
        elif answer.lower() not in TRUTHS:
            raise Invalid(f"The answer must be true or false, in English, not {quote_text(answer)}.")
        elif any(cell.lower() in TRUTHS or _is_verdict(cell) for cell in self.filled[1:]):
            raise Invalid("A TF row has one answer, true or false, and this has several.")
        self._warn_of_surplus(self.filled[1:])
        return Content(self.rich(self.stem), QuestionType.TRUE_FALSE, answer=TRUTHS.get(answer.lower(), ""))

    def _read_written(self) -> Content:
        if self.row.kind == "FIL":
            self.warnings.append("This asked for a file to be uploaded, and became an essay question.")
        samples = (self.rich(cell) for cell in self.filled if cell.lower() != "[placeholder essay text]")
        question_type = QuestionType.SHORT_ANSWER if self.row.kind == "SR" else QuestionType.ESSAY
        return Content(self.rich(self.stem), question_type, answer="\n\n".join(samples))

    def _read_matching(self) -> Content:
        cells = self.cells if all(self.cells[1::2]) and len(self.cells) % 2 == 0 else self.filled
        if len(cells) % 2:
            raise Invalid("The items and their matches do not pair up. Follow each item with its match.")
        if cells != self.cells:
            self.warnings.append("Empty cells were passed over. Check the pairs.")
        sides = zip(cells[::2], cells[1::2], strict=True)
        pairs = tuple(Choice(self.rich(item), match=self.rich(match)) for item, match in sides)
        return Content(self.rich(self.stem), QuestionType.MATCHING, pairs)

    def _read_short_answer(self, accepted: list[str]) -> Content:
        if not accepted:
            self.warnings.append(NO_KEY)
        first, *others = dict.fromkeys(map(self.typed, accepted or [""]))
        return Content(
            self.rich(self.stem), QuestionType.SHORT_ANSWER, answer=first, alternatives=tuple(others)
        )

    def _read_numerical(self) -> Content:
        answer, tolerance = (cell.translate(_FULL_WIDTH) for cell in [*self.cells, "", ""][:2])
        for name, number in (("answer", answer), ("tolerance", tolerance)):
            if number and not (NUMBER.fullmatch(number.replace("−", "-")) or _THOUSANDS.fullmatch(number)):
                raise Invalid(f"The {name} {quote_text(number)} is not a number.")
        if not answer and self.filled:
            raise Invalid("The cell for the answer, which follows the question, is empty.")
        if not answer:
            self.warnings.append(NO_KEY)
        self._warn_of_surplus(self.cells[2:])
        tolerance = tolerance if tolerance.strip("0.,") else ""
        return Content(self.rich(self.stem), QuestionType.NUMERICAL, answer=answer, tolerance=tolerance)

    def _read_blanks(self) -> Content:
        """Read a row that gives each blank's name and answers, then an empty cell."""
        names = set(_VARIABLE.findall(self.stem))
        groups = [list(cells) for filled, cells in groupby(self.cells, bool) if filled]
        if len(groups) == 1 and len(names.intersection(groups[0])) > 1:
            self.warnings.append("No empty cell parts one blank from the next. Check each gap's answers.")
            groups, unseen = [[self.filled[0]]], names - {self.filled[0]}
            for cell in self.filled[1:]:
                if cell in unseen and len(groups[-1]) > 1:
                    unseen.remove(cell)
                    groups.append([])
                groups[-1].append(cell)
        answers: dict[str, list[str]] = {}
        for name, *accepted in groups:
            answers.setdefault(name.strip("[]"), []).extend(map(self.typed, accepted))
        return self._build_cloze(answers, ())

    def _read_jumbled(self) -> Content:
        """Read a row that gives each choice and the blanks that it fills, then an empty cell."""
        names = set(_VARIABLE.findall(self.stem))
        answers: dict[str, list[str]] = {}
        options: list[str] = []
        for before, cell in zip(["", *self.cells], self.cells, strict=False):
            if before and cell in names:
                answers.setdefault(cell, []).append(options[-1])
            elif cell:
                options.append(self.typed(cell))
                if before:
                    self.warnings.append(
                        f"{quote_text(cell)} names no blank in the text, so it became a choice."
                    )
        return self._build_cloze(answers, tuple(dict.fromkeys(options)))

    def _build_cloze(self, answers: dict[str, list[str]], options: tuple[str, ...]) -> Content:
        marked = dict.fromkeys(_VARIABLE.findall(self.stem))
        if missing := [name for name in answers if name not in marked]:
            raise Invalid(
                f"The blank {quote_text(missing[0])} is not in the text. Put its name there in [ ]."
            )
        if not answers:
            raise Invalid("The row gives no answer for any blank, such as [x], in its text.")
        if len(answers) > _MOST_GAPS or GAP_MARK.search(self.stem):
            raise Invalid(f"The text may have up to {_MOST_GAPS} blanks, each in single square brackets.")
        if unkeyed := [name for name in marked if not answers.get(name)]:
            self.warnings.append(f"The file has no answer for {quote_text(f'[{unkeyed[0]}]')}.")
        numbers = {name: number for number, name in enumerate(filter(answers.__contains__, marked), 1)}
        text = _VARIABLE.sub(lambda at: f"[[{numbers[at[1]]}]]" if at[1] in numbers else at[0], self.stem)
        gaps = tuple(Gap(tuple(dict.fromkeys(answers[name])), options) for name in numbers)
        return Content(self.rich(text), QuestionType.CLOZE, gaps=gaps)

    def _read_quiz_bowl(self) -> Content:
        """Read a row of question words, then answer phrases, with or without an empty cell between."""
        if "" in self.cells:
            phrases = list(filter(None, self.cells[self.cells.index("") :]))
        else:
            phrases = [cell for cell in self.cells if cell.lower() not in _QUESTION_WORDS]
        self.warnings.append("This quiz bowl became a short answer, which need not be put as a question.")
        return self._read_short_answer(phrases)

    def _warn_of_surplus(self, cells: list[str]) -> None:
        if surplus := " ".join(filter(None, cells)):
            self.warnings.append(f"The row goes on after its answer; {quote_text(surplus)} was left out.")


def _is_verdict(cell: str) -> bool:
    return cell.lower() in VERDICTS
