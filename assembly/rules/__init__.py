"""Every rule, each a `Rule` that gives its own parsing, rows, wording and fix."""

from typing import TYPE_CHECKING

from assembly.bank import Bank
from assembly.rules.base import Rule
from assembly.rules.eligibility import BARS
from assembly.rules.named_questions import Enemies, Include, Together
from assembly.rules.parallel_forms import Forms, MaxOverlap
from assembly.rules.passages import build_link_rows, build_pairing_rows
from assembly.rules.rows import Rows
from assembly.rules.spread import Spread
from assembly.rules.table import Table
from assembly.rules.topics import MaxPerTopic, MinPerKeyTopic
from assembly.rules.totals import Minutes, Points, Types
from assembly.rules.variety import AvoidSimilar, Unlike

if TYPE_CHECKING:
    from assembly.blueprint import Blueprint

# Add a new rule at the end: the order of the rows decides between papers that tie.
RULES: dict[str, Rule] = {
    rule.name: rule
    for rule in (
        *BARS,
        MinPerKeyTopic(),
        MaxPerTopic(),
        Points(),
        Minutes(),
        Types(),
        Include(),
        Enemies(),
        AvoidSimilar(),
        Unlike(),
        Together(),
        Forms(),
        MaxOverlap(),
        Table(),
        Spread(),
    )
}


def rules_of(blueprint: "Blueprint") -> list[Rule]:
    """Return the rules that the blueprint turns on."""
    return [rule for rule in RULES.values() if rule.is_on(blueprint)]


def build_rows(bank: Bank, blueprint: "Blueprint") -> Rows:
    """Build the rows of all the blueprint's rules, over the whole bank."""
    rows = [row for rule in rules_of(blueprint) for row in rule.rows(bank, blueprint)]
    rows += build_pairing_rows(bank, blueprint.paired_passages)
    return Rows.of([*rows, *build_link_rows(bank, rows)], bank.passage)
