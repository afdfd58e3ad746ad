import threading

from assembly import Bank, Blueprint, Question, TopicGraph, similarity_cache, solve


def test_cancel_holds_while_texts_are_compared_and_the_work_is_kept(monkeypatch):
    release, calls = threading.Event(), []

    def held_up(texts):
        calls.append(release.wait(30))
        return []

    def bank(bloom):
        return Bank(TopicGraph({"t": []}), [Question("q", ["t"], bloom, 1, text="Held up in comparing")])

    monkeypatch.setattr(similarity_cache, "similar_groups", held_up)
    blueprint = Blueprint.from_dict({"length": 1, "difficulty": 0.5, "rules": {"avoid_similar": True}})
    stopped = solve(bank(1), blueprint, cancelled=lambda: True)
    release.set()
    assert (stopped.status, stopped.conflicts[0].rule) == ("unsolved", "cancelled")
    assert (solve(bank(2), blueprint).status, calls) == ("optimal", [True])
