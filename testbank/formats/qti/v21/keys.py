"""The right responses of a QTI 2 item: declared, mapped to a score, or tested for in its processing."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from xml.etree.ElementTree import Element

from testbank.formats.qti.questions import PARTIAL_CREDIT, digits, distinct, number

_COMPARISONS = ("match", "stringMatch", "equal", "equalRounded", "member", "contains")


class Keys:
    def __init__(self, root: Element, warnings: list[str]) -> None:
        self.root, self.warnings = root, warnings
        self.declarations = {each.get("identifier", ""): each for each in root.iter("responseDeclaration")}
        self.tested: dict[str, dict[str, Decimal]] = defaultdict(dict)
        self.tolerances: dict[str, str] = {}
        self.ranges: dict[str, tuple[Decimal, Decimal]] = {}  # the middle and reach of the best that scores
        ranged: list[tuple[Decimal, str, Decimal, Decimal]] = []
        for branch in (
            each for each in root.iter() if each.tag in ("responseIf", "responseElseIf") and len(each)
        ):
            score = _score(branch)
            ranged += [(score, *found) for found in _ranges(branch[0]) if score > 0]
            for test in _comparisons(branch[0]) if score > 0 else ():
                for variable in test.findall("variable"):
                    name = variable.get("identifier", "")
                    for value in test.iter("baseValue"):
                        self.tested[name].setdefault((value.text or "").strip(), score)
                    self.tolerances.setdefault(name, _tolerance(test))
        for _, name, middle, reach in sorted(ranged, key=lambda each: -each[0]):
            self.ranges.setdefault(name, (middle, reach))

    def declared(self, interaction: Element, attribute: str) -> str:
        declaration = self.declarations.get(interaction.get("responseIdentifier", ""))
        return "" if declaration is None else declaration.get(attribute, "")

    def right(self, interaction: Element) -> tuple[str, ...]:
        name = interaction.get("responseIdentifier", "")
        declaration = self.declarations.get(name, Element("responseDeclaration"))
        stated = distinct(
            (value.text or "").strip() for value in declaration.iterfind("correctResponse/value")
        )
        mapped = {
            entry.get("mapKey", "").strip(): number(entry.get("mappedValue")) or Decimal(0)
            for entry in declaration.iter("mapEntry")
        }
        scores = {value: score for value, score in (self.tested[name] | mapped).items() if score > 0}
        if declaration.get("cardinality", "single") != "single":
            return stated or distinct(scores)
        top = max(scores.values(), default=0)
        right = distinct((*stated, *(value for value, score in scores.items() if score == top)))
        if set(scores) - set(right):
            self.warnings.append(PARTIAL_CREDIT)
        if not right and name in self.ranges:
            return (digits(self.ranges[name][0]),)
        return right

    def tolerance(self, interaction: Element) -> str:
        name = interaction.get("responseIdentifier", "")
        if self.tolerances.get(name) or self.tested[name] or name not in self.ranges:
            return self.tolerances.get(name, "")
        middle, reach = self.ranges[name]
        if all(abs((number(answer) or 0) - middle) <= reach / 1000 for answer in self.right(interaction)):
            return digits(Decimal(f"{reach:.8g}")) if reach else ""
        self.warnings.append(
            f"The file accepts any number from {digits(middle - reach)} to {digits(middle + reach)}. "
            "The key has only its stated answer."
        )
        return ""

    def points(self) -> float | None:
        stated = self.root.findtext("outcomeDeclaration[@identifier='MAXSCORE']/defaultValue/value")
        scores = self.root.findall("outcomeDeclaration[@identifier='SCORE']")
        value = number(stated or next((score.get("normalMaximum") for score in scores), None))
        return float(value) if value and value > 0 else None


def _score(branch: Element) -> Decimal:
    """What the branch adds. A score taken from a variable, such as MAXSCORE, outranks any stated one."""
    total = Decimal(0)
    for outcome in branch.findall("setOutcomeValue"):
        name = outcome.get("identifier", "")
        if "SCORE" in name.upper():
            sign = -1 if outcome.find("subtract") is not None else 1
            total += sign * sum(number(value.text) or 0 for value in outcome.iter("baseValue"))
            if any("MAX" in each.get("identifier", "").upper() for each in outcome.iter("variable")):
                total += sign * 10_000
    return total


def _comparisons(condition: Element) -> Iterator[Element]:
    waiting = [condition]
    while waiting:
        element = waiting.pop()
        if element.tag in _COMPARISONS:
            yield element
        elif element.tag in ("and", "or"):
            waiting.extend(reversed(element))


def _ranges(condition: Element) -> Iterator[tuple[str, Decimal, Decimal]]:
    """The response, middle and reach, if the condition holds a response between two bounds."""
    tests = [test for test in condition if test.tag in ("gt", "gte", "lt", "lte")]
    names = [each.get("identifier", "") for test in tests for each in test.findall("variable")]
    ends = [end for test in tests if (end := number(test.findtext("baseValue"))) is not None]
    if condition.tag == "and" and len(ends) == len(names) == 2 and names[0] == names[1]:
        yield names[0], (ends[0] + ends[1]) / 2, abs(ends[1] - ends[0]) / 2


def _tolerance(test: Element) -> str:
    if test.tag == "equalRounded" and test.get("roundingMode") == "decimalPlaces":
        places = number(test.get("figures"))
        return digits(Decimal(5).scaleb(-int(places) - 1)) if places is not None and 0 <= places < 30 else ""
    mode, (size, *_) = test.get("toleranceMode"), test.get("tolerance", "").split() or [""]
    if mode not in ("absolute", "relative") or not number(size):
        return ""
    return f"{size}%" if mode == "relative" else size
