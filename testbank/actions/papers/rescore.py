"""Scoring a paper that was changed by hand: today's bank, with its own questions as they stand on it."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace

import assembly
from assembly.reports import Breach, Explanation
from assembly.wording import counted
from testbank.actions.bank.loading import (
    LoadedBank,
    build_from_content,
    count_papers_since_use,
    load_bank,
)
from testbank.actions.bank.statistics import ObservedFigures, hash_wording_and_key
from testbank.actions.bank.topic_graph import build_graph
from testbank.actions.core.validation import translate_engine_errors
from testbank.actions.papers.blueprints import change_paper_settings
from testbank.actions.papers.item_points import get_default_points, get_own_points, get_scale
from testbank.actions.papers.stale_names import find_present_unit, follow_units
from testbank.content import TopicEntry
from testbank.models import Paper, PaperItem

Form = list[PaperItem]


def load_forms(paper: Paper) -> list[Form]:
    """Return a paper's items, as one list for each form."""
    forms: list[Form] = [[] for _ in paper.forms]
    scaled = bool(get_scale(paper))
    for item in paper.items.select_related("version__question").defer("version__html", "version__key_html"):
        # The first release did not record which points were set by hand, but nothing else changed them.
        item.points_by_hand |= not scaled and abs(item.points - get_default_points(item.version)) > 1e-6
        forms[item.form].append(item)
    return forms


def list_ids(form: Sequence[PaperItem]) -> list[str]:
    """Return the ids of these items' questions."""
    return [item.version.question.slug for item in form]


def get_stored_topics(paper: Paper) -> list[TopicEntry]:
    """Return the topic graph as it stood when the paper was last scored."""
    assert paper.report is not None
    return [TopicEntry.from_dict(t) for t in paper.report["topics"]]


class ScoringContext:
    """The bank and the blueprint that a changed paper is scored against.

    A topic that has left the course stays in its graph for as long as the paper or its blueprint names it.
    """

    def __init__(self, paper: Paper, forms: Sequence[Form], loaded: LoadedBank | None = None) -> None:
        self.paper = paper
        self.loaded = loaded or load_bank(paper.course, paper.owner, paper.difficulty_source)
        with translate_engine_errors():
            asked = assembly.Blueprint.from_dict(paper.blueprint.settings)
        self.asked = asked = follow_units(asked, get_stored_topics(paper), self.loaded.topics)
        tags = [topic for form in forms for item in form for topic in item.version.labels.topics]
        in_table = [topic for row in asked.rules.table for topic in row.topics]
        lost = self._find_lost_topics([*tags, *asked.key_topics, *asked.scope, *in_table])
        self.topics = [*self.loaded.topics, *lost]
        self.graph = build_graph(self.topics) if lost else self.loaded.bank.graph

    def build_blueprint(self, form: int) -> assembly.Blueprint:
        """Return the blueprint of one form, counted from 0.

        The key topics join the scope, since a change of prerequisites must not put one outside it.
        """
        asked = self.asked
        weights = self.paper.forms[form]["weights"] or asked.weights
        return replace(asked, weights=weights, scope=asked.scope and (*asked.scope, *asked.key_topics))

    def build_bank(self, items: Sequence[PaperItem]) -> assembly.Bank:
        """Return today's bank, with these questions at their version on the paper and their own points."""
        bank, current = self.loaded.bank, self.loaded.version_ids
        chosen = dict(zip(list_ids(items), items, strict=True))
        if self.graph is bank.graph and all(
            current.get(id) == item.version_id for id, item in chosen.items()
        ):
            return bank.with_points({id: get_own_points(item) for id, item in chosen.items()})
        ages = count_papers_since_use(self.paper.course_id, self.paper.owner)
        own = {
            id: _build_paper_question(id, item, ages.get(id), self.loaded.observed)
            for id, item in chosen.items()
        }
        reading = {
            question.passage: question.reading_minutes for question in own.values() if question.passage
        }
        questions = [
            own.pop(
                one.id, replace(one, reading_minutes=reading[one.passage]) if one.passage in reading else one
            )
            for one in bank.questions
        ]
        with translate_engine_errors():
            return assembly.Bank(self.graph, [*questions, *own.values()])

    def _find_lost_topics(self, named: list[str]) -> list[TopicEntry]:
        stored = {topic.id: topic for topic in get_stored_topics(self.paper)}
        lost: dict[str, TopicEntry] = {}
        while named:
            id = named.pop()
            if id not in self.loaded.bank.graph.position and id not in lost:
                lost[id] = stored.get(id, TopicEntry(id, id))
                named += lost[id].prerequisites
        then, now = list(stored.values()), self.loaded.topics
        return [replace(topic, unit=find_present_unit(topic, then, now)) for topic in lost.values()]


def rescore_paper(paper: Paper, forms: Sequence[Form]) -> None:
    """Write the paper's report and result anew, and withdraw what the engine proved. The caller saves."""
    assert paper.result is not None
    context, reports = ScoringContext(paper, forms), []
    for number, form in enumerate(forms):
        blueprint = context.build_blueprint(number)
        with translate_engine_errors():
            report = assembly.explain(context.build_bank(form), blueprint, list_ids(form))
        report["difficulty"]["informative"] &= not context.loaded.mostly_estimated
        if paper.has_parallel_forms:
            report["broken"] += _check_between_forms(forms, number, blueprint)
        reports.append(report)
    in_use = [reports[paper.picked - 1]] if paper.picked else reports
    # The old names of units are about to leave the report, so the table must not go on using them.
    change_paper_settings(paper, {"rules.table": [row.to_dict() for row in context.asked.rules.table]})
    paper.adjusted = True
    paper.report = {"topics": [asdict(topic) for topic in context.topics], "forms": reports}
    paper.result = paper.result | {
        "status": decide_status(in_use),
        "bound": None,
        "weakest_bound": None,
        "history": [],
        "forms": [
            stored | {"questions": list_ids(form), "scores": report["scores"]}
            for stored, form, report in zip(paper.forms, forms, reports, strict=True)
        ],
    }


def decide_status(reports: Sequence[Explanation]) -> str:
    """Return the status of a paper that was changed by hand, from the reports on its forms."""
    return "breaks_rules" if any(report["broken"] for report in reports) else "feasible"


def _check_between_forms(forms: Sequence[Form], own: int, asked: assembly.Blueprint) -> Iterator[Breach]:
    ids = set(list_ids(forms[own]))
    for number, other in enumerate(forms, 1):
        shared = len(ids.intersection(list_ids(other)))
        if number != own + 1 and shared > asked.max_overlap:
            limit = f"at most {asked.max_overlap}" if asked.max_overlap else "none"
            message = (
                f"This form shares {counted(shared, 'question')} with form {number}; you asked for {limit}."
            )
            yield {"rule": "max_overlap", "message": message}
        if asked.length_mode == "at_most" and len(other) != len(ids):  # otherwise the length rule says so
            message = f"This form has {counted(len(ids), 'question')}, and form {number} has {len(other)}."
            yield {"rule": "forms", "message": message}


def _build_paper_question(
    id: str, item: PaperItem, papers_ago: int | None, observed: ObservedFigures
) -> assembly.Question:
    content, labels = item.version.state
    students, p_value = observed.get((id, hash_wording_and_key(content)), (0, 0))
    question = build_from_content(id, content, labels)
    points = get_own_points(item)
    return replace(question, points=points, papers_ago=papers_ago, students=students, p_value=p_value)
