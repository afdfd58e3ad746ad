"""Scoring a paper that was changed by hand: today's bank, with its own questions as they stand on it."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from typing import Any

import assembly
from assembly.wording import counted
from testbank.actions.bank.loading import LoadedBank, graph_of, load_bank, papers_ago_in, wording_of
from testbank.actions.bank.statistics import Observed, wording_and_key
from testbank.actions.core.checks import engine_errors
from testbank.content import TopicEntry
from testbank.models import Paper, PaperItem

Form = list[PaperItem]


def forms_of(paper: Paper) -> list[Form]:
    forms: list[Form] = [[] for _ in paper.forms]
    for item in paper.items.select_related("version__question").defer("version__html", "version__key_html"):
        forms[item.form].append(item)
    return forms


def ids_of(form: Sequence[PaperItem]) -> list[str]:
    return [item.version.question.slug for item in form]


def stored_topics(paper: Paper) -> list[TopicEntry]:
    assert paper.report is not None
    return [TopicEntry(t["id"], t["name"], tuple(t["prerequisites"])) for t in paper.report["topics"]]


class Judge:
    """A topic that has left the course lives on here for as long as the paper or its blueprint names it."""

    def __init__(self, paper: Paper, forms: Sequence[Form], loaded: LoadedBank | None = None) -> None:
        self.paper = paper
        self.loaded = loaded or load_bank(paper.course, paper.owner, paper.difficulty_source)
        with engine_errors():
            self._asked = assembly.Blueprint.from_dict(paper.blueprint.settings)
        tags = [topic for form in forms for item in form for topic in item.version.labels.topics]
        lost = self._lost_topics([*tags, *self._asked.key_topics, *self._asked.scope])
        self.topics = [*self.loaded.topics, *lost]
        self.graph = graph_of(self.topics) if lost else self.loaded.bank.graph

    def blueprint(self, form: int) -> assembly.Blueprint:
        """`form` counts from 0. A change of prerequisites must not put a key topic outside the scope."""
        asked = self._asked
        weights = self.paper.forms[form]["weights"] or asked.weights
        return replace(asked, weights=weights, scope=asked.scope and (*asked.scope, *asked.key_topics))

    def bank(self, items: Sequence[PaperItem]) -> assembly.Bank:
        """Today's bank, with these questions at the version and points that they have on the paper."""
        bank, current = self.loaded.bank, self.loaded.version_ids
        chosen = dict(zip(ids_of(items), items, strict=True))
        if self.graph is bank.graph and all(
            current.get(id) == item.version_id for id, item in chosen.items()
        ):
            return bank.with_points({id: item.points for id, item in chosen.items()})
        ages = papers_ago_in(self.paper.course_id, self.paper.owner)
        own = {id: _question(id, item, ages.get(id), self.loaded.observed) for id, item in chosen.items()}
        questions = [own.pop(question.id, question) for question in bank.questions]
        with engine_errors():
            return assembly.Bank(self.graph, [*questions, *own.values()])

    def _lost_topics(self, named: list[str]) -> list[TopicEntry]:
        stored = {topic.id: topic for topic in stored_topics(self.paper)}
        lost: dict[str, TopicEntry] = {}
        while named:
            id = named.pop()
            if id not in self.loaded.bank.graph.position and id not in lost:
                lost[id] = stored.get(id, TopicEntry(id, id))
                named += lost[id].prerequisites
        return list(lost.values())


def rescore(paper: Paper, forms: Sequence[Form]) -> None:
    """Writes the report and the result anew, and withdraws what the engine proved. The caller saves."""
    assert paper.result is not None
    judge, reports = Judge(paper, forms), []
    for number, form in enumerate(forms):
        blueprint = judge.blueprint(number)
        with engine_errors():
            report = assembly.explain(judge.bank(form), blueprint, ids_of(form))
        if paper.has_parallel_forms:
            report["broken"] += _between_forms(forms, number, blueprint)
        reports.append(report)
    in_use = [reports[paper.picked - 1]] if paper.picked else reports
    paper.adjusted = True
    paper.report = {"topics": [asdict(topic) for topic in judge.topics], "forms": reports}
    paper.result = paper.result | {
        "status": status_of(in_use),
        "bound": None,
        "weakest_bound": None,
        "history": [],
        "forms": [
            stored | {"questions": ids_of(form), "scores": report["scores"]}
            for stored, form, report in zip(paper.forms, forms, reports, strict=True)
        ],
    }


def status_of(reports: Sequence[dict[str, Any]]) -> str:
    return "breaks_rules" if any(report["broken"] for report in reports) else "feasible"


def _between_forms(forms: Sequence[Form], own: int, asked: assembly.Blueprint) -> Iterator[dict[str, str]]:
    ids = set(ids_of(forms[own]))
    for number, other in enumerate(forms, 1):
        shared = len(ids.intersection(ids_of(other)))
        if number != own + 1 and shared > asked.max_overlap:
            limit = f"at most {asked.max_overlap}" if asked.max_overlap else "none"
            message = (
                f"This form shares {counted(shared, 'question')} with form {number}; you asked for {limit}."
            )
            yield {"rule": "max_overlap", "message": message}
        if asked.length_mode == "at_most" and len(other) != len(ids):  # otherwise the length rule says so
            message = f"This form has {counted(len(ids), 'question')}, and form {number} has {len(other)}."
            yield {"rule": "forms", "message": message}


def _question(id: str, item: PaperItem, papers_ago: int | None, observed: Observed) -> assembly.Question:
    content, labels = item.version.state
    assert labels.bloom is not None
    assert labels.steps is not None
    students, p_value = observed.get((id, wording_and_key(content)), (0, 0))
    return assembly.Question(
        id=id,
        topics=labels.topics,
        bloom=labels.bloom,
        steps=labels.steps,
        points=item.points,
        minutes=labels.minutes,
        type=content.type,
        has_answer=content.has_answer,
        text=wording_of(content),
        papers_ago=papers_ago,
        students=students,
        p_value=p_value,
    )
