"""Compare a question's shipped key with what SymPy finds.

A check takes the question and returns one of:
- a value, or a list of values and words, which must account for every formula of the answer in order;
- a test, which the answer's formulas must pass (where many answers are right, or for each choice);
- for matching, a function from left to right; for ordering, a sort key; for true or false, the truth.
"""

import inspect
import re
from dataclasses import replace
from itertools import pairwise

import sympy

from tests.demo.calculus import same, yes
from tests.demo.course import MATHS, QUESTIONS
from tests.demo.latex import as_set, parse


def assert_only_the_key_is_right(question_id, check):
    question = QUESTIONS[question_id]
    found = check(question)
    assert key_is_right(question, found), f"SymPy finds {found}, but the key is {question.answer}"
    wrong_keys = list(spoilt(question))
    assert wrong_keys
    for wrong in wrong_keys:
        assert not key_is_right(wrong, found), f"The check also accepts {wrong}"


def key_is_right(question, found):
    choices = question.choices.splitlines()
    match question.type:
        case "true_false":
            return question.answer == str(bool(found))
        case "numerical":
            number, _, tolerance = question.answer.partition(" ± ")
            (value,) = as_list(found)
            return bool(abs(value - sympy.Rational(number)) <= sympy.Rational(tolerance or 0))
        case "multiple_choice" | "multiple_answer":
            return [choice for choice in choices if says(choice, found)] == question.answer.splitlines()
        case "matching":
            lefts, rights = zip(*(choice.split(" -> ") for choice in choices), strict=True)
            partners = [found(*formulas(left)) for left in lefts]
            fits = [[right for right in rights if says(right, partner)] for partner in partners]
            return fits == [[right] for right in rights]
        case "ordering":
            keys = [found(*formulas(choice)) for choice in choices]
            return all(first < second for first, second in pairwise(keys))
    return says(question.answer, found)


def says(text, found):
    words = [item for item in as_list(found) if isinstance(item, str)]
    if not all(re.search(rf"\b{word}\b", text) for word in words):
        return False
    stated = formulas(text)
    values = [item for item in as_list(found) if not isinstance(item, str)]
    if values and inspect.isfunction(values[0]):
        return bool(values[0](*stated))
    return len(stated) == len(values) and all(map(equal, stated, map(sympy.sympify, values)))


def equal(stated, value):
    if isinstance(value, sympy.Set):
        return as_set(stated) == value
    if isinstance(value, sympy.Tuple):
        return isinstance(stated, sympy.Tuple) and all(map(same, stated, value))
    return isinstance(stated, sympy.Expr) and same(stated, value)


def spoilt(question):
    """The question with its key made wrong, in each of several ways."""
    answer, choices = question.answer, question.choices.splitlines()
    match question.type:
        case "true_false":
            yield replace(question, answer=str(answer != "True"))
        case "numerical":
            number, sign, tolerance = answer.partition(" ± ")
            yield replace(question, answer=f"{float(number) * 1.01 + 0.001}{sign}{tolerance}")
        case "multiple_choice" | "multiple_answer":
            yield from (replace(question, answer=choice) for choice in choices if choice != answer)
        case "matching":
            lefts, rights = zip(*(choice.split(" -> ") for choice in choices), strict=True)
            pairs = zip(lefts, rights[::-1], strict=True)
            yield replace(question, choices="\n".join(map(" -> ".join, pairs)))
        case "ordering":
            yield replace(question, choices="\n".join([choices[1], choices[0], *choices[2:]]))
        case _:
            verdict, _, reason = answer.partition(". ")
            if verdict in ("Yes", "No"):
                yield replace(question, answer=f"{yes(verdict == 'No')}. {reason}")
            for formula in MATHS.finditer(answer):
                if not is_name(formula[1]):
                    yield replace(
                        question, answer=f"{answer[: formula.start()]}$987${answer[formula.end() :]}"
                    )


def formulas(text):
    return [parse(formula) for formula in MATHS.findall(text) if not is_name(formula)]


def is_name(formula):
    return len(formula) == 1 and formula.isalpha()


def as_list(found):
    return found if isinstance(found, list) else [found]
