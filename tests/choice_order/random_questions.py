"""Random questions of every type, each with what must stay true of it, as known from how it was made."""

import itertools
from dataclasses import dataclass, replace
from string import ascii_lowercase

from testbank.content import Choice, Content, Gap, Part, Passage
from testbank.question_types import QuestionType

NAMING = ("Sowohl A als auch B", "a y c", "(1) et (3)", "The first two", "Верны а и б", "Sekä B että C")
SUMMING = ("None of the above", "Todas las anteriores", "Keine der oben genannten", "Все вышеперечисленное")


@dataclass(frozen=True)
class Case:
    """A question, with the indexes of the options that must stay and the solution's word for each choice."""

    content: Content
    stays: tuple[int, ...] = ()
    remarks: tuple[str, ...] = ()
    follows_previous: bool = False

    @property
    def name(self):
        return self.content.text.split()[0]

    @property
    def is_tied(self):
        return bool(self.stays or self.remarks)


class Maker:
    """Makes questions in which every text has a word of its own, by which it is found in any output."""

    def __init__(self, chance):
        self.chance = chance
        self.spare = ["zq" + "".join(end) for end in itertools.product("abcdeghkmnopqrsuvwxyz", repeat=3)]
        chance.shuffle(self.spare)

    def make_words(self, count):
        return [self.spare.pop() for _ in range(count)]

    def make_cases(self):
        """Return every type, every kind of reference, parts and two passages, in a random order."""
        picks = (QuestionType.MULTIPLE_CHOICE, QuestionType.MULTIPLE_ANSWER)
        kinds = ("plain", "summing", "fixed", "off", "solution", "feedback", "bullets", "letters", *NAMING)
        cases = [self.make_picked(type, kind) for type in picks for kind in kinds]
        cases += [
            self.make_other(type, tied) for type in QuestionType if type not in picks for tied in (0, 1)
        ]
        self.chance.shuffle(cases)
        for start in (3, 20):
            passage = Passage(*self.make_words(1))
            for index in range(start, start + 3):
                cases[index] = replace(cases[index], content=replace(cases[index].content, passage=passage))
        text = f"{cases[12].content.text} Use the previous question."
        cases[12] = replace(cases[12], content=replace(cases[12].content, text=text), follows_previous=True)
        return cases

    def make_picked(self, type, kind):
        size = self.chance.randint(4, 5)
        stem, *texts = self.make_words(size + 1)
        right = self.chance.sample(range(size), 1 if type is QuestionType.MULTIPLE_CHOICE else 2)
        choices = [Choice(text, index in right) for index, text in enumerate(texts)]
        fields, stays, remarks, named = {}, (), (), self.chance.randrange(1, size)
        if kind in NAMING:
            choices[-1], stays = replace(choices[-1], text=kind), tuple(range(size))
        elif kind == "summing":
            choices[-1], stays = replace(choices[-1], text=self.chance.choice(SUMMING)), (size - 1,)
        elif kind == "fixed":
            choices[named], stays = replace(choices[named], fixed=True), (named,)
        elif kind == "off":
            fields, stays = {"shuffle": False}, tuple(range(size))
        elif kind == "solution":
            fields, stays = {"solution": f"Many students take {'ABCDE'[named]} here."}, (named,)
        elif kind == "feedback":
            choices[0], stays = replace(choices[0], feedback=f"Vergleiche ({'abcde'[named]}) damit"), (named,)
        elif kind in ("bullets", "letters"):
            remarks = tuple(self.make_words(size))
            verdicts = [f"- {choice.correct}." for choice in choices]
            marks = verdicts if kind == "bullets" else [f"**{letter})**" for letter in ascii_lowercase]
            fields = {"solution": "\n\n".join(map(" ".join, zip(marks, remarks, strict=False)))}
        return Case(Content(f"{stem} is which?", type, tuple(choices), **fields), stays, remarks)

    def make_other(self, type, tied):
        stem, *words = self.make_words(9)
        text = f"{stem} is which?"
        match type:
            case QuestionType.MATCHING:
                matches = [*words[4:7], "None of the above" if tied else words[7]]
                pairs = tuple(Choice(item, match=match) for item, match in zip(words, matches, strict=False))
                return Case(Content(text, type, pairs), (3,) if tied else ())
            case QuestionType.ORDERING:
                return Case(Content(text, type, tuple(map(Choice, words[: 3 + tied]))))
            case QuestionType.CLOZE:
                options = (*words[:3], "A und B" if tied else words[3])
                gap = Gap((self.chance.choice(options[:3]),), options)
                return Case(Content(f"{stem} is the [[1]] here.", type, gaps=(gap,)), (0, 1, 2, 3) * tied)
            case QuestionType.TRUE_FALSE:
                return Case(Content(text, type, answer=str(bool(tied))))
            case QuestionType.NUMERICAL:
                return Case(Content(text, type, answer=str(self.chance.randrange(10_000, 99_999))))
            case QuestionType.SHORT_ANSWER | QuestionType.ESSAY if tied:
                parts = tuple(Part(words[n], 1, words[n + 3], lines=1) for n in range(3))
                return Case(Content(text, type, parts=parts))
            case QuestionType.SHORT_ANSWER | QuestionType.ESSAY:
                return Case(Content(text, type, answer=words[0]))
        raise AssertionError(f"Add a random question of type {type}.")
