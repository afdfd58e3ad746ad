"""Works out what an item's response conditions score, and the feedback that they show."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from xml.etree.ElementTree import Element

from testbank.formats.common.xml_items import format_number, parse_number

_EQUALITIES = ("varequal", "varsubset", "varsubstring")
_FULL_MARKS = Decimal(100)


@dataclass(frozen=True)
class ResponseCondition:
    """One <respcondition>: what it tests, what it scores and the feedback that it shows."""

    score: Decimal
    tests: tuple[Element, ...]  # those that must hold; the ones under `not` are left out
    feedback: tuple[str, ...]

    @property
    def values(self) -> list[tuple[str, str]]:
        """Each response's name, with a value that it must equal."""
        return [
            (test.get("respident", ""), value.strip())
            for test in self.tests
            if test.tag in _EQUALITIES
            for value in ((test.text or "").split(",") if test.tag == "varsubset" else [test.text or ""])
        ]

    def read_numerical(self) -> tuple[str, str] | None:
        """Return the number that it accepts and its tolerance, or None if it accepts no one number."""
        tests = {test.tag.removesuffix("e"): test for test in reversed(self.tests)}
        texts = {tag: (test.text or "").strip() for tag, test in tests.items()}
        exact, low, high = (parse_number(texts.get(tag)) for tag in ("varequal", "vargt", "varlt"))
        if exact is not None and parse_number(margin := tests["varequal"].get("margin", "")):
            return texts["varequal"], margin + (
                "%" if tests["varequal"].get("margintype") == "percent" else ""
            )
        if low is None or high is None:
            if texts.get("varequal"):
                return texts["varequal"], ""
            return None
        middle, reach = (low + high) / 2, abs(high - low) / 2
        # Bounds computed in floating point miss the middle by a hair.
        if exact is not None and abs(exact - middle) <= reach / 1000:
            return texts["varequal"], format_number(Decimal(f"{reach:.8g}")) if reach else ""
        return format_number(middle), format_number(reach) if reach else ""


class ItemScoring:
    """An item's response conditions, and the best score that each value of each response earns."""

    def __init__(self, item: Element, blackboard: bool) -> None:
        self._conditions = [
            _read_condition(condition, blackboard) for condition in item.iter("respcondition")
        ]
        self._item = item
        # Blackboard Ultra exports a one-answer question as multiple answer, with this sign.
        self.takes_one = item.findtext(".//setvar[@variablename='single_correct_answer']") == "true"
        self.rewarded = [
            condition for condition in self._conditions if condition.score > 0
        ]  # those that earn marks
        self.scores: dict[str, dict[str, Decimal]] = defaultdict(dict)  # by response, then by value
        for condition in self.rewarded:
            for response, value in condition.values:
                if value:
                    self.scores[response][value] = max(
                        condition.score, self.scores[response].get(value, condition.score)
                    )

    def merge_scores(self) -> dict[str, Decimal]:
        """Return each value's score, whatever its response.

        This is for an item with one response, which exporters do not always call by its name.
        """
        return {value: score for scores in self.scores.values() for value, score in scores.items()}

    def read_verdicts(self) -> dict[str, bool]:
        """Return the values that Blackboard's condition for full marks lists, and whether each is wanted."""
        tests = self._item.iterfind(".//respcondition[@title='correct']/conditionvar/and/*")
        return {"".join(test.itertext()).strip(): test.tag != "not" for test in tests}

    def find_feedback_owners(self) -> dict[str, str]:
        """Return each piece of feedback that one answer alone brings up, with that answer."""
        shown = defaultdict(set)
        for condition in self._conditions:
            values = condition.values
            # Blackboard names the choice in place of the response, and gives no value.
            owner = (values[0][1] or values[0][0]) if len(values) == 1 else ""
            for ident in condition.feedback:
                shown[ident].add(owner)
        return {ident: min(owners) for ident, owners in shown.items() if len(owners) == 1 and min(owners)}


def _read_condition(condition: Element, blackboard: bool) -> ResponseCondition:
    feedback = tuple(shown.get("linkrefid", "") for shown in condition.iter("displayfeedback"))
    changes = condition.findall("setvar")
    score = sum(map(_read_score_change, changes), Decimal(0))
    if blackboard and not changes and "correct" in (condition.get("title"), *feedback):
        score = _FULL_MARKS  # it sets no score for matching, numerical and typed answers
    tests = []
    waiting = [(child, False) for child in condition.findall("conditionvar")]
    while waiting:
        element, negated = waiting.pop()
        if element.tag.startswith("var") and not negated:
            tests.append(element)
        waiting.extend((child, negated != (element.tag == "not")) for child in reversed(element))
    return ResponseCondition(score, tuple(tests), feedback)


def _read_score_change(change: Element) -> Decimal:
    variable = (change.get("varname") or change.get("variablename") or "").lower()
    text = (change.text or "").strip()
    value = _FULL_MARKS if text.lower() == "score.max" else parse_number(text.replace(",", "."))
    if value is None or any(word in variable for word in ("incorrect", "feedback")):
        return Decimal(0)
    return value * {"set": 1, "add": 1, "subtract": -1}.get(change.get("action", "Set").lower(), 0)
