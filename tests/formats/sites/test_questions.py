"""Shuffling, drop-downs, passages and parts, as Moodle and Canvas take them."""

import re
from dataclasses import replace

import pytest

from testbank.content import Choice, Content, Entry, Gap, Labels, Part, Passage
from tests.formats.sites.canvas_rules import starts_mathjax
from tests.formats.sites.exporting import IMPORTERS, export
from tests.formats.strategies import PICTURES, TOPICS

every_site = pytest.mark.parametrize("site", IMPORTERS)


def pick(*texts, **fields):
    choices = tuple(Choice(text, not place) for place, text in enumerate(texts))
    return Content("Which is a metal?", "multiple_choice", choices, **fields)


def cloze(*gaps):
    return Content(" and ".join(f"[[{n + 1}]]" for n in range(len(gaps))), "cloze", gaps=gaps)


FREE = pick("Iron", "Neon", "Argon")
HELD = [
    pick("Iron", "Neon", "Both A and B"),
    pick("Eisen", "Neon", "Sowohl A als auch B"),
    pick("Iron", "Neon", "None of the above"),
    replace(FREE, shuffle=False),
    replace(FREE, solution="- True. Iron conducts.\n- False. Neon is a gas.\n- False. Argon is a gas."),
]


def test_moodle_shuffles_only_where_every_choice_may_move():
    questions, _ = export("moodle-xml", FREE, *HELD)
    assert [question.shuffles for question in questions] == [True] + [False] * len(HELD)


@pytest.mark.parametrize("site", ["gift", "canvas-qti12"])
def test_a_format_with_no_switch_names_every_question_at_risk(site):
    _, written = export(site, FREE, *HELD, *HELD)
    (loss,) = [loss for loss in written.losses if "Shuffle" in loss]
    assert re.findall(r"q\d+", loss) == [f"q{n}" for n in range(2, 12)]


def test_each_gap_has_its_own_decision():
    gaps = Gap(("iron",), ("iron", "neon")), Gap(("tin",), ("tin", "zinc", "both A and B"))
    (question,), _ = export("moodle-xml", cloze(*gaps))
    assert [gap.shuffles for gap in question.gaps] == [True, False]


def test_gaps_take_signed_numbers_and_their_own_syntax():
    gaps = Gap(("+3",), tolerance="0,5"), Gap(("$4$",)), Gap(("a*} #1",)), Gap(("<",), ("=", "<", "%5%"))
    (question,), _ = export("moodle-xml", cloze(*gaps))
    signed, maths, words, menu = question.gaps
    assert [signed.accepts("3.5"), signed.accepts("3.6"), maths.accepts("4")] == [True, False, True]
    assert [words.accepts("a*} #1"), words.accepts("ab} #1")] == [True, False]
    assert [answer[:2] for answer in menu.answers] == [("=", 0), ("<", 1), ("%5%", 0)]


def test_canvas_never_drops_a_gaps_tolerance_or_its_options():
    mixed = cloze(Gap(("$4$",)), Gap(("neon",), ("iron", "neon")))
    (near, typed), _ = export("canvas-qti12", cloze(Gap(("3",), tolerance="1")), mixed)
    assert (near.kind, "3 ± 1" in near.for_marker) == ("essay", True)
    assert [list(menu.values()) for menu in typed.menus.values()] == [["4"], ["B"]]
    assert "<strong>B.</strong> neon" in typed.text


@pytest.mark.parametrize(
    "content", [cloze(Gap(("a~b",))), Content("$x^{[[1]]}$", "cloze", gaps=(Gap(("2",)),))]
)
def test_a_gap_that_moodle_cannot_hold_is_marked_by_hand(content):
    (question,), _ = export("moodle-xml", content)
    assert (question.kind, content.gaps[0].answers[0] in question.for_marker) == ("essay", True)


@every_site
def test_matches_that_a_drop_down_cannot_show_are_chosen_by_letter(site):
    shown = {PICTURES[0].replace("A graph", ""): "<img", "$x^2$": "\\(x^2", "long " * 60: "long"}
    pairs = tuple(Choice(f"item {n}", match=match) for n, match in enumerate(shown))
    (question,), written = export(site, Content("Match.", "matching", pairs))
    if site == "canvas-qti12":
        letters = [question.menus[response][value] for response, value in question.scored]
    else:
        letters = [letter for _, letter in question.pairs]
    assert sorted(letters) == ["A", "B", "C"] != letters
    for letter, start in zip(letters, shown.values(), strict=True):
        assert f"<strong>{letter}.</strong> {start}" in question.text
    assert any("by letter" in loss for loss in written.losses)


def test_canvas_typesets_a_page_with_only_display_maths():
    (question,), _ = export("canvas-qti12", Content("Solve\n\n\\[x^2 = 4\\]", "essay"))
    assert starts_mathjax(question.text)


def test_canvas_is_given_no_text_that_it_would_throw_away():
    long = "word " * 4000
    questions, written = export("canvas-qti12", Content(long), Content("Why?", passage=Passage(long)), FREE)
    assert (len(questions), [one.where for one in written.skipped]) == (1, ["q1", "q2"])


@every_site
@pytest.mark.parametrize("type", ["multiple_choice", "multiple_answer", "true_false"])
def test_a_question_with_no_key_is_marked_by_hand(site, type):
    choices = () if type == "true_false" else (Choice("oak"), Choice("elm"))
    [question], written = export(site, Content("It is a tree.", type, choices))
    assert "essay" in question.kind
    assert re.search(r"A\..*oak.*B\..*elm" if choices else "True or false", question.text, re.S)
    assert any("becomes an essay" in loss for loss in written.losses)


@every_site
def test_a_passage_stands_once_before_its_questions(site):
    passage = Passage(f"Forty mice ran. {PICTURES[0]}", "mice", "The study")
    unfit = replace(FREE, choices=(Choice("a", True), Choice(" ")))
    contents = [replace(FREE, passage=passage), FREE, *(replace(c, passage=passage) for c in (unfit, FREE))]
    entries = [Entry(c, Labels((TOPICS[n % 2].id,)), title=f"Q{n}") for n, c in enumerate(contents)]
    questions, written = export(site, *entries, topics=TOPICS)
    assert [question.name for question in questions] == ["Passage: The study (2 questions)", "Q0", "Q3", "Q1"]
    assert ["Forty mice" in question.text for question in questions] == [True, False, False, False]
    assert (questions[0].id, questions[0].kind in ("description", "text_only")) == ("mice", True)
    assert any("A passage is" in loss for loss in written.losses)
    if site == "canvas-qti12":
        assert [question.in_group for question in questions] == [False, False, False, True]


PARTS = Content("Let $x = 2$.", parts=(Part("Double it.", 1, "$4$"), Part("Even or odd?", 1.5, "even")))


def test_parts_with_typed_keys_are_gaps_of_their_own_weight():
    (question,), _ = export("moodle-xml", PARTS)
    first, second = question.gaps
    assert (first.weight, second.weight, first.accepts("4"), second.accepts("Even")) == (2, 3, True, True)


def test_canvas_makes_gaps_only_of_parts_that_weigh_the_same():
    alike = replace(PARTS, parts=tuple(replace(part, points=None) for part in PARTS.parts))
    questions, _ = export("canvas-qti12", PARTS, alike)
    assert [question.kind for question in questions] == ["essay", "fill_in_multiple_blanks"]


@every_site
def test_other_parts_are_one_question_to_mark_by_hand(site):
    content = replace(PARTS, parts=(*PARTS.parts, Part("Find its root.", 2.5, "$\\sqrt{2}$")))
    (question,), _ = export(site, Entry(content, Labels(points=10)))
    assert question.kind == "essay"
    assert '<ol class="parts" type="a">' in question.text
    assert re.findall(r'<li data-points="(.*?)"', question.text) == ["2", "3", "5"]
    assert ("sqrt" in question.for_marker, "sqrt" in question.text) == (True, False)
