"""The `spread` rule: every unit gives its share of the paper, evenly along the teaching order."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np

from assembly.arrays import Flags, Ints, ranks_within
from assembly.bank import Bank
from assembly.graph import TopicGraph
from assembly.parsing import Expected
from assembly.rules.base import Changes, Rule, describe_paper, find_positions
from assembly.rules.eligibility import eligible
from assembly.rules.rows import Row
from assembly.rules.sharing_out import Quota, Stock, share_out
from assembly.wording import counted, listed

if TYPE_CHECKING:
    from assembly.blueprint import Blueprint
    from assembly.diagnosis.trials import Trials

BY_UNIT = "units"  # the looser spread, which keeps only each unit's share
_LONG = 2  # a question worth so many times the usual points is a long one
_ALIKE, _LONG_QUESTION = "alike", "long question"  # what the rows that are not quotas count


class Spread(Rule):
    """Quotas by unit and topic, different opening lines within a topic, and long questions shared out."""

    setting, blame = "rules.spread", 35
    label, phrase = "The spread", "the even spread"
    turning_off = "stop spreading the questions evenly"
    follows_others = True

    def read(self, value: Any) -> bool | str:
        if not isinstance(value, bool) and value != BY_UNIT:
            raise Expected(f'true, false or "{BY_UNIT}"')
        return value

    def rows(self, bank: Bank, blueprint: "Blueprint") -> Iterator[Row]:
        plan = Plan(bank, blueprint.spread_as or blueprint)
        exact = blueprint.length_mode == "exact"
        # Minimums that add up to the length fix every count. A paper that may be shorter needs maximums.
        for quota in plan.quotas:
            low, high = (quota.questions, np.inf) if exact else (0, plan.find_most(quota.topics))
            subject = _describe_topics(bank.graph, quota)
            yield self.count_row(plan.find_questions(quota.topics), low, high, subject)
        if blueprint.rules.spread != BY_UNIT:
            yield from self._opening_rows(plan)
            yield from self._long_question_rows(plan)

    def _opening_rows(self, plan: "Plan") -> Iterator[Row]:
        """Repeat an opening line within a topic as little as the bank allows."""
        bank, forms = plan.bank, plan.blueprint.forms
        for topic in np.flatnonzero(plan.most_by_topic > 1):
            questions = plan.by_topic[topic]
            usable, taken = questions[plan.usable[questions]], plan.most_by_topic[topic]
            if not len(usable):
                continue
            turns = np.sort(ranks_within(bank.opening[usable]))  # taking each opening line in turn
            limit = int(turns[: taken * forms][-1]) // forms + 1
            for opening in (
                np.flatnonzero(np.bincount(bank.opening[questions]) > limit) if limit < taken else ()
            ):
                alike = questions[bank.opening[questions] == opening]
                most = max(limit, plan.pinned[alike].sum())
                yield Row(self.name, alike, np.ones(len(alike)), 0, most, _ALIKE)

    def _long_question_rows(self, plan: "Plan") -> Iterator[Row]:
        """Give no unit more than its share, rounded up, of the paper's long questions."""
        bank = plan.bank
        usual = float(np.median(bank.points[plan.allowed])) if plan.allowed.any() else 0
        is_long = (bank.points >= _LONG * usual) & (bank.points > usual)
        short_stock = np.bincount(bank.main_topic[plan.usable & ~is_long], minlength=len(plan.by_topic))
        forced = np.bincount(bank.main_topic[plan.pinned & is_long], minlength=len(plan.by_topic)) > 0
        for quota in plan.quotas:
            forced[quota.topics] |= short_stock[quota.topics].sum() < quota.questions * plan.blueprint.forms
        groups = [
            (quota, questions[is_long[questions]])
            for quota in plan.outermost
            if (is_long & plan.allowed)[questions := plan.find_questions(quota.topics)].any()
        ]
        if len(groups) < 2:
            return
        total, every = sum(quota.questions for quota, _ in groups), np.concatenate([own for _, own in groups])
        for quota, own in groups:
            if quota.questions > 1 and not forced[quota.topics].any():
                values = np.isin(every, own).astype(float) - quota.questions / total
                subject = _describe_topics(bank.graph, quota)
                yield Row(self.name, every, values, -len(every), 1 - 1 / total, _LONG_QUESTION, subject)

    def describe_breach(self, row: Row, total: float, ids: Sequence[str]) -> str:
        if row.unit == _ALIKE:
            return f"The questions {listed(ids)} are on one topic and begin with the same words."
        if row.unit == _LONG_QUESTION:
            return f"Too many of the paper's long questions are {row.subject}."
        amount = counted(total, "question") if total else "no question"
        return f"The paper has {amount} {row.subject}; an even spread has {row.low or row.high:g}."

    def find_nearest(self, trials: "Trials", changes: Changes) -> str | None:
        return BY_UNIT if trials.blueprint.rules.spread is True and len(trials.bank.graph.units) > 1 else None

    def describe_refusal(self, trials: "Trials") -> str:
        over = "units" if trials.blueprint.rules.spread == BY_UNIT else "topics"
        return f"{describe_paper(trials.blueprint)} cannot be spread evenly over the {over}."

    def describe_value(self, trials: "Trials", value: Any) -> str:
        return "keep each unit's share, but let its questions come from any of its topics"


class Plan:
    """What the spread asks of one bank and blueprint."""

    def __init__(self, bank: Bank, blueprint: "Blueprint") -> None:
        self.bank, self.blueprint = bank, blueprint
        self.by_topic = bank.group_by_main_topic()
        self.allowed: Flags = np.zeros(len(bank), dtype=bool)
        self.allowed[eligible(bank, blueprint)] = True
        self.pinned = self.allowed & _flag_pinned(bank, blueprint)
        self.usable = self._flag_usable()
        self._stock = self._take_stock()
        quotas = share_out(bank, blueprint, self.allowed, self._stock)
        if blueprint.rules.spread == BY_UNIT:
            quotas = [quota for quota in quotas if quota.is_unit]
        self.outermost = _find_outermost(quotas, len(self.by_topic))
        self._extras = list(_find_extras(quotas, len(self.by_topic)))
        self.quotas = [quota for quota, _ in self._extras]
        self.most_by_topic = np.zeros(len(self.by_topic), dtype=np.int64)
        for quota, extra in self._extras:
            self.most_by_topic[quota.topics] += extra

    def find_questions(self, topics: Ints) -> Ints:
        """Return the positions of the questions whose main topic is one of these."""
        return np.concatenate([self.by_topic[topic] for topic in topics])

    def find_most(self, topics: Ints) -> int:
        """Return the most questions that these topics can give when every quota is met."""
        own = set(topics.tolist())
        elsewhere = sum(extra for quota, extra in self._extras if own.isdisjoint(quota.topics.tolist()))
        return max(self.blueprint.length - elsewhere, 0)

    def find_limits(self, topics: Ints) -> list[int]:
        """Return the fewest and the most questions that these topics give."""
        own = set(topics.tolist())
        fewest = sum(extra for quota, extra in self._extras if own.issuperset(quota.topics.tolist()))
        most = min(self.find_most(topics), int(self.allowed[self.find_questions(topics)].sum()))
        return [min(fewest, most) if self.blueprint.length_mode == "exact" else 0, most]

    def suggest_counts(self) -> Ints:
        """Return a count for each topic that meets every quota. A stretch's goes to its fullest topic."""
        counts, stock = np.zeros(len(self.by_topic), dtype=np.int64), self._stock.most
        sizes = np.array([self.allowed[questions].sum() for questions in self.by_topic])
        for quota, extra in self._extras:
            for _ in range(extra):
                own = quota.topics
                counts[own[np.lexsort((-sizes[own], counts[own], counts[own] >= stock[own]))[0]]] += 1
        return counts

    def _flag_usable(self) -> Flags:
        """Flag allowed questions that can all be on one paper, as far as a topic's own questions go."""
        usable, main_topic = self.allowed.copy(), self.bank.main_topic
        groups = [find_positions(self.bank, group) for group in self.blueprint.rules.enemies]
        groups += self.bank.similar_groups() if self.blueprint.rules.avoid_similar else ()
        if groups:
            members = np.concatenate(groups)
            places = np.repeat(np.arange(len(groups)), list(map(len, groups)))[usable[members]]
            members = members[usable[members]]
            usable[members[ranks_within(places * len(self.by_topic) + main_topic[members]) > 0]] = False
        return usable | self.pinned

    def _take_stock(self) -> Stock:
        bank, blueprint, rules = self.bank, self.blueprint, self.blueprint.rules

        def count(flags: Flags) -> Ints:
            return np.bincount(bank.main_topic[flags], minlength=len(self.by_topic))

        pinned, supply = count(self.pinned), count(self.allowed)
        keys = [bank.graph.position[topic] for topic in blueprint.key_topics]
        stressed = np.zeros_like(supply)
        stressed[keys] = rules.min_per_key_topic or int(len(keys) + pinned.sum() <= blueprint.length)
        stressed = np.minimum(stressed, supply)
        limit = np.minimum(count(self.usable).clip(supply > 0), rules.max_per_topic or blueprint.length)
        most = np.minimum(limit, supply // blueprint.forms)  # each form takes questions of its own
        if most.sum() < blueprint.length:
            most = limit if limit.sum() >= blueprint.length else supply
        return Stock(pinned, stressed, np.maximum(most, np.maximum(pinned, stressed)))


def _flag_pinned(bank: Bank, blueprint: "Blueprint") -> Flags:
    """Flag the questions to include, and those that go together with them."""
    ids = set(blueprint.rules.include)
    links = nx.Graph((group[0], id) for group in blueprint.rules.together for id in group)
    for group in nx.connected_components(links):
        ids |= group if group & ids else set()
    flags = np.zeros(len(bank), dtype=bool)
    flags[find_positions(bank, list(ids))] = True
    return flags


def _find_extras(quotas: Sequence[Quota], topics: int) -> Iterator[tuple[Quota, int]]:
    """Yield the quotas that ask for more than the smaller ones inside them, each with how many more."""
    given = np.zeros(topics, dtype=np.int64)  # a quota's extra stands at its first topic
    for quota in sorted(quotas, key=lambda quota: len(quota.topics)):
        if (extra := quota.questions - int(given[quota.topics].sum())) > 0:
            given[quota.topics[0]] += extra
            yield quota, extra


def _find_outermost(quotas: Sequence[Quota], topics: int) -> list[Quota]:
    found, taken = [], np.zeros(topics, dtype=bool)
    for quota in sorted(quotas, key=lambda quota: (-len(quota.topics), -quota.questions)):
        if not taken[quota.topics[0]]:
            found.append(quota)
            taken[quota.topics] = True
    return found


def _describe_topics(graph: TopicGraph, quota: Quota) -> str:
    ids = [graph.topics[topic] for topic in quota.topics]
    units = list(dict.fromkeys(map(graph.unit, ids)))
    if quota.is_unit and all(units):
        return f"from {listed(units, joint='or')}"
    if len(ids) > 3:
        return f"on the topics from {graph.name(ids[0])} to {graph.name(ids[-1])}"
    return f"on {listed(map(graph.name, ids), joint='or')}"
