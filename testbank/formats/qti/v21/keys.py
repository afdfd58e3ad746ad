"""Finds the right responses of a QTI 2 item: declared, mapped to a score, or tested for."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from xml.etree.ElementTree import Element

from testbank.formats.common.texts import drop_repeats
from testbank.formats.common.xml_items import PARTIAL_CREDIT, format_number, parse_number

_COMPARISONS = ("match", "stringMatch", "equal", "equalRounded", "member", "contains")


class ItemKey:
    """An item's right responses, tolerances and points."""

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
            score = _read_score(branch)
            ranged += [(score, *found) for found in _find_ranges(branch[0]) if score > 0]
            for test in _find_comparisons(branch[0]) if score > 0 else ():
                for variable in test.findall("variable"):
                    name = variable.get("identifier", "")
                    for value in test.iter("baseValue"):
                        self.tested[name].setdefault((value.text or "").strip(), score)
                    self.tolerances.setdefault(name, _read_tolerance(test))
        for _, name, middle, reach in sorted(ranged, key=lambda each: -each[0]):
            self.ranges.setdefault(name, (middle, reach))

    def read_declared(self, interaction: Element, attribute: str) -> str:
        """Return an attribute of the declaration of the interaction's response, or ""."""
        declaration = self.declarations.get(interaction.get("responseIdentifier", ""))
        return "" if declaration is None else declaration.get(attribute, "")

    def find_right(self, interaction: Element) -> tuple[str, ...]:
        """Return the values that earn the interaction's marks."""
        name = interaction.get("responseIdentifier", "")
        declaration = self.declarations.get(name, Element("responseDeclaration"))
        stated = drop_repeats(
            (value.text or "").strip() for value in declaration.iterfind("correctResponse/value")
        )
        mapped = {
            entry.get("mapKey", "").strip(): parse_number(entry.get("mappedValue")) or Decimal(0)
            for entry in declaration.iter("mapEntry")
        }
        scores = {value: score for value, score in (self.tested[name] | mapped).items() if score > 0}
        if declaration.get("cardinality", "single") != "single":
            return stated or drop_repeats(scores)
        top = max(scores.values(), default=0)
        right = drop_repeats((*stated, *(value for value, score in scores.items() if score == top)))
        if set(scores) - set(right):
            self.warnings.append(PARTIAL_CREDIT)
        if not right and name in self.ranges:
            return (format_number(self.ranges[name][0]),)
        return right

    def find_tolerance(self, interaction: Element) -> str:
        """Return the tolerance of the interaction's number, or "" if it has none that a key can hold."""
        name = interaction.get("responseIdentifier", "")
        if self.tolerances.get(name) or self.tested[name] or name not in self.ranges:
            return self.tolerances.get(name, "")
        middle, reach = self.ranges[name]
        if all(
            abs((parse_number(answer) or 0) - middle) <= reach / 1000
            for answer in self.find_right(interaction)
        ):
            return format_number(Decimal(f"{reach:.8g}")) if reach else ""
        self.warnings.append(
            f"The file accepts any number from {format_number(middle - reach)} "
            f"to {format_number(middle + reach)}. The key has only its stated answer."
        )
        return ""

    def read_points(self, suffix: str = "") -> float | None:
        """Return the item's highest score, if it states one. With "_ID", that of its response ID."""
        outcomes = {each.get("identifier"): each for each in self.root.iterfind("outcomeDeclaration")}
        highest, score = (outcomes.get(name + suffix, Element("none")) for name in ("MAXSCORE", "SCORE"))
        value = parse_number(highest.findtext("defaultValue/value") or score.get("normalMaximum"))
        return float(value) if value and value > 0 else None


def _read_score(branch: Element) -> Decimal:
    """Return what the branch adds. A score from a variable, such as MAXSCORE, outranks any stated one."""
    total = Decimal(0)
    for outcome in branch.findall("setOutcomeValue"):
        name = outcome.get("identifier", "")
        if "SCORE" in name.upper():
            sign = -1 if outcome.find("subtract") is not None else 1
            total += sign * sum(parse_number(value.text) or 0 for value in outcome.iter("baseValue"))
            if any("MAX" in each.get("identifier", "").upper() for each in outcome.iter("variable")):
                total += sign * 10_000
    return total


def _find_comparisons(condition: Element) -> Iterator[Element]:
    waiting = [condition]
    while waiting:
        element = waiting.pop()
        if element.tag in _COMPARISONS:
            yield element
        elif element.tag in ("and", "or"):
            waiting.extend(reversed(element))


def _find_ranges(condition: Element) -> Iterator[tuple[str, Decimal, Decimal]]:
    """Yield the response, middle and reach, if the condition holds a response between two bounds."""
    tests = [test for test in condition if test.tag in ("gt", "gte", "lt", "lte")]
    names = [each.get("identifier", "") for test in tests for each in test.findall("variable")]
    ends = [end for test in tests if (end := parse_number(test.findtext("baseValue"))) is not None]
    if condition.tag == "and" and len(ends) == len(names) == 2 and names[0] == names[1]:
        yield names[0], (ends[0] + ends[1]) / 2, abs(ends[1] - ends[0]) / 2


def _read_tolerance(test: Element) -> str:
    if test.tag == "equalRounded" and test.get("roundingMode") == "decimalPlaces":
        places = parse_number(test.get("figures"))
        return (
            format_number(Decimal(5).scaleb(-int(places) - 1))
            if places is not None and 0 <= places < 30
            else ""
        )
    mode, (size, *_) = test.get("toleranceMode"), test.get("tolerance", "").split() or [""]
    if mode not in ("absolute", "relative") or not parse_number(size):
        return ""
    return f"{size}%" if mode == "relative" else size
