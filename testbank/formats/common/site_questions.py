"""Fits a question to what Moodle or Canvas can import, show and mark rightly."""

import hashlib
import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from string import ascii_uppercase

from testbank.choice_order import Decision, decide_order
from testbank.content import GAP_MARK, Content, Gap, Part
from testbank.errors import Invalid
from testbank.formats.common.texts import drop_repeats, join_paragraphs
from testbank.formats.common.typed_keys import TypedKey, find_typed_key, to_menu_text
from testbank.formats.markup.html_writing import to_html
from testbank.part_points import share_points
from testbank.question_types import KeyKind, QuestionType

LONGEST_OPTION = 255  # Moodle's column for the right side of a pair
BY_HAND = (
    "A key that cannot be typed, or typed in many ways, makes an essay to mark by hand, with the key shown"
)
NO_KEY = "With no answer to mark against, the question becomes an essay"
SPELLINGS = "A number is accepted only in its usual spellings, such as 1/2 or x = 4, and not rounded"
LETTERED = "Options that a drop-down cannot show are listed in the text, and chosen by letter"
_TAG_OR_FORMULA = re.compile(r"<[^<>]*>|\\\(.*?\\\)|\\\[.*?\\\]", re.DOTALL)


@dataclass(frozen=True)
class Site:
    """What a file format can say."""

    holds_answer: Callable[[str], bool] = lambda _: True  # as a short answer
    holds_in_gap: Callable[[str], bool] = lambda _: True
    has_gaps: bool = True
    has_rich_gaps: bool = True  # with tolerances and weights, and typed ones beside drop-downs


@dataclass(frozen=True)
class SiteGap:
    """A box to type in or, with options, a drop-down whose right ones are the key's spellings."""

    key: TypedKey
    options: tuple[str, ...] = ()
    shuffles: bool = False
    weight: int = 1


@dataclass(frozen=True)
class SiteQuestion:
    """A question as a site is to hold it.

    Attributes:
        content: The question, with the type that it is written as. An essay's answer is for the marker.
        key: The key of a short answer or numerical question.
        gaps: The gaps of a cloze question, or one for each part.
        matches: The right side of each of a matching question's pairs, as plain text.
        shuffles: Whether the site may shuffle its choices.
        losses: What was changed.
    """

    content: Content
    key: TypedKey = field(default_factory=TypedKey)
    gaps: tuple[SiteGap, ...] = ()
    matches: tuple[str, ...] = ()
    shuffles: bool = True
    losses: tuple[str, ...] = ()

    def find_points(self, stated: float | None) -> float | None:
        """Return the stated points, or else the sum of the parts' own."""
        own = [part.points for part in self.content.parts if part.points is not None]
        return round(sum(own), 2) if stated is None and own else stated

    def write_stem(self, write_html: Callable[[str], str]) -> str:
        """Return the text and the parts as HTML, in which `[[n]]` marks each gap."""
        items = [
            "<li"
            + ("" if part.points is None else f' data-points="{part.points:g}"')
            + f">{write_html(part.text)}{f' [[{number}]]' if self.gaps else ''}</li>"
            for number, part in enumerate(self.content.parts, 1)
        ]
        return write_html(self.content.text) + _write_list(items)

    def write_model_answer(self, write_html: Callable[[str], str]) -> str:
        """Return an essay's key as HTML, with its parts' answers."""
        parts = self.content.parts
        items = [f"<li>{write_html(part.answer)}</li>" for part in parts]
        return write_html(self.content.answer) + _write_list(items if any(p.answer for p in parts) else [])


def _write_list(items: Sequence[str]) -> str:
    return f'<ol class="parts" type="a">{"".join(items)}</ol>' if items else ""


def require_sound(content: Content) -> None:
    """Raise `Invalid` for a question that no site can ask, even to be marked by hand."""
    if problems := content.problems():
        raise Invalid(" ".join(problems.values()))
    is_matching = content.type is QuestionType.MATCHING
    if any(_is_blank(choice.match if is_matching else choice.text) for choice in content.choices):
        raise Invalid("One of its choices is blank.")
    if is_matching and (len(content.choices) < 2 or all(_is_blank(pair.text) for pair in content.choices)):
        raise Invalid("A matching question needs a pair, and at least two options to match.")


def _is_blank(text: str) -> bool:
    return not to_html(text, str)


def fit_question(content: Content, points: float | None, site: Site) -> SiteQuestion:
    """Return the nearest question that the site marks rightly, or else an essay. It must be sound."""
    if content.parts:
        parts = content.parts
        if (total := SiteQuestion(content).find_points(points)) is not None:
            shares = zip(parts, share_points(parts, total), strict=True)
            parts = tuple(replace(part, points=share) for part, share in shares)
        return _fit_parts(replace(content, parts=parts), site)
    if content.type.is_written:
        return _fit_written(content, site)
    if content.type.picks_choices and not any(choice.correct for choice in content.choices):
        return _make_essay_of_choices(content)
    if content.type is QuestionType.TRUE_FALSE and not content.answer:
        return _make_essay(replace(content, text=join_paragraphs(content.text, "True or false?")), NO_KEY)
    order = decide_order(content)
    question = SiteQuestion(content, shuffles=order.site_may_shuffle)
    if content.type is QuestionType.CLOZE:
        question = _fit_gaps(content, order, site)
    elif content.type is QuestionType.MATCHING:
        question = _fit_matching(content, order)
    if content.answer and question.content.type.key_kind is not KeyKind.ANSWER:
        return _move_answer_to_solution(question)
    return question


def _move_answer_to_solution(question: SiteQuestion) -> SiteQuestion:
    content = question.content
    solution = join_paragraphs(content.answer, *content.alternatives, content.solution)
    return replace(
        question,
        content=replace(content, answer="", alternatives=(), solution=solution),
        losses=(*question.losses, "The model answer becomes part of the general feedback"),
    )


def _describe_key(answers: Sequence[str], tolerance: str) -> str:
    margin = f" ± {tolerance}" if tolerance else ""
    return "\n\nOr: ".join(answer + margin for answer in drop_repeats(answers))


def _make_essay(content: Content, *losses: str) -> SiteQuestion:
    answer = _describe_key((content.answer, *content.alternatives), content.tolerance)
    essay = replace(content, type=QuestionType.ESSAY, answer=answer, alternatives=(), tolerance="", gaps=())
    return SiteQuestion(essay, losses=losses)


def _make_essay_of_choices(content: Content) -> SiteQuestion:
    lettered = [(_name_place(place), choice) for place, choice in enumerate(content.choices)]
    options = (_write_option(letter, choice.text) for letter, choice in lettered)
    notes = (_write_option(letter, choice.feedback) for letter, choice in lettered if choice.feedback)
    hint = "Choose all that apply." if content.type is QuestionType.MULTIPLE_ANSWER else ""
    text, solution = join_paragraphs(content.text, hint, *options), join_paragraphs(content.solution, *notes)
    return _make_essay(replace(content, text=text, solution=solution, choices=()), NO_KEY)


def _fit_written(content: Content, site: Site) -> SiteQuestion:
    answers = drop_repeats((content.answer, *content.alternatives))
    if content.type is QuestionType.ESSAY:
        joined = ["Other accepted answers become part of the model answer"] if content.alternatives else []
        return _make_essay(content, *joined)
    if not answers:
        return _make_essay(content, NO_KEY)
    key = find_typed_key(answers, content.text, content.tolerance, content.type is QuestionType.NUMERICAL)
    if key is None or not (key.numbers or all(map(site.holds_answer, key.spellings))):
        return _make_essay(content, BY_HAND)
    written_as = QuestionType.NUMERICAL if key.numbers else QuestionType.SHORT_ANSWER
    return SiteQuestion(replace(content, type=written_as), key, losses=_note_spellings([key]))


def _note_spellings(keys: Sequence[TypedKey]) -> tuple[str, ...]:
    spelled = (key.spellings[0] for key in keys if not key.numbers and len(key.spellings) > 1)
    return (SPELLINGS,) if any(re.search("[0-9]", spelling) for spelling in spelled) else ()


def _fit_typed_gap(key: TypedKey | None, site: Site) -> SiteGap | None:
    if key and key.numbers and site.has_rich_gaps:
        return SiteGap(key)
    if key and key.spellings and all(map(site.holds_in_gap, key.spellings)):
        return SiteGap(TypedKey(key.spellings))
    return None


def _weigh_parts(parts: Sequence[Part]) -> list[int]:
    """Return whole numbers in the proportion of the parts' points, since Moodle reads no others."""
    hundredths = [round(100 * (part.points or 0)) for part in parts]
    if not any(hundredths):
        return [1] * len(parts)
    step = math.gcd(100, *hundredths)
    return (
        [each // step for each in hundredths] if len(set(hundredths)) > 1 or step == 100 else [1] * len(parts)
    )


def _fit_parts(content: Content, site: Site) -> SiteQuestion:
    weights, gaps = _weigh_parts(content.parts), []
    for part, weight in zip(content.parts, weights, strict=True):
        numerical = content.type is QuestionType.NUMERICAL
        key = find_typed_key([part.answer], f"{content.text} {part.text}", content.tolerance, numerical)
        if gap := _fit_typed_gap(key, site):
            gaps.append(replace(gap, weight=weight))
    can_weigh = sum(weights) < 100_000 if site.has_rich_gaps else len(set(weights)) == 1  # Moodle's column
    looks_like_gap = any(GAP_MARK.search(text) for text in (content.text, *(p.text for p in content.parts)))
    if len(gaps) < len(weights) or not (site.has_gaps and can_weigh) or looks_like_gap:
        return _make_essay(content, "The parts make one essay to mark by hand, with their answers shown")
    losses = ("Each part becomes a gap to type its answer in", *_note_spellings([gap.key for gap in gaps]))
    question = SiteQuestion(replace(content, type=QuestionType.CLOZE), gaps=tuple(gaps), losses=losses)
    return _move_answer_to_solution(question) if content.answer else question


def _list_by_letter(options: Sequence[str]) -> tuple[str, dict[str, str]]:
    """Return the options as lettered paragraphs, and each one's letter."""
    letters = {option: _name_place(place) for place, option in enumerate(options)}
    return join_paragraphs(*(_write_option(letters[each], each) for each in options)), letters


def _name_place(place: int) -> str:
    return ascii_uppercase[place % 26] + (str(place // 26) if place >= 26 else "")


def _write_option(letter: str, text: str) -> str:
    # An option of several lines may open with a table or a list, which needs a line of its own.
    return f"**{letter}.**" + ("\n\n" if "\n" in text else " ") + text


def _find_menu(options: Sequence[str], holds: Callable[[str], bool]) -> dict[str, str] | None:
    """Return each option's plain text, unless one has none or two would look the same."""
    menu = {option: text for option in options if (text := to_menu_text(option)) and holds(text)}
    return menu if len(set(menu.values())) == len(options) else None


def _fit_matching(content: Content, order: Decision) -> SiteQuestion:
    matches = drop_repeats(pair.match for pair in sorted(content.choices, key=lambda pair: not pair.text))
    losses = ["Feedback on pairs is left out"] if any(pair.feedback for pair in content.choices) else []
    menu = _find_menu(matches, lambda text: len(text) <= LONGEST_OPTION)
    # A site always shuffles the drop-down, so matches that need their places are listed. Labels need none.
    needs_places = order.places and content.shuffle is not False and max(map(len, matches)) > 2
    if menu is None or needs_places:
        listed, menu = _list_by_letter(_mix_matches(matches, order))
        content = replace(content, text=join_paragraphs(content.text, listed))
        losses.append(LETTERED)
    pairs = tuple(replace(pair, text="") if _is_blank(pair.text) else pair for pair in content.choices)
    return SiteQuestion(
        replace(content, choices=pairs),
        matches=tuple(menu[pair.match] for pair in pairs),
        shuffles=order.site_may_shuffle and content.shuffle is not False,
        losses=tuple(losses),
    )


def _mix_matches(matches: Sequence[str], order: Decision) -> list[str]:
    """Return the matches with those that may move out of their stored order, which is the key."""
    free = [match for index, match in enumerate(matches) if index not in order.held]
    mixed = sorted(free, key=lambda text: hashlib.sha256(ascii(text).encode()).digest())
    rest = iter(mixed[1:] + mixed[:1] if mixed == free else mixed)
    return [matches[order.places[n]] if n in order.places else next(rest) for n in range(len(matches))]


def _fit_gaps(content: Content, order: Decision, site: Site) -> SiteQuestion:
    shown = GAP_MARK.findall(_TAG_OR_FORMULA.sub(" ", to_html(content.text, str)))
    if shown != GAP_MARK.findall(content.text):
        return _make_essay_of_gaps(content, "A gap inside a formula or a link makes an essay to mark by hand")
    offered = [drop_repeats(each for each in gap.options if not _is_blank(each)) for gap in content.gaps]
    has_menus = site.has_rich_gaps or all(len(options) > 1 for options in offered)
    gaps, lists = [], []
    losses: list[str] = []
    for number, (gap, options) in enumerate(zip(content.gaps, offered, strict=True), 1):
        if len(options) < 2:
            key = find_typed_key(gap.answers, content.text, gap.tolerance, in_gap=True)
            if not (typed := _fit_typed_gap(key, site)):
                return _make_essay_of_gaps(content, BY_HAND if gap.answers else NO_KEY)
            gaps.append(typed)
            losses += _note_spellings([typed.key])
            continue
        if not (right := [option for option in options if option in gap.answers]):
            return _make_essay_of_gaps(content, NO_KEY)
        menu = _find_menu(options, site.holds_in_gap) if has_menus else None
        shuffles = menu is not None and order.gaps[number - 1].site_may_shuffle
        if menu is None:
            listed, menu = _list_by_letter(options)
            place = list(dict.fromkeys(map(int, shown))).index(number) + 1
            lists += [f"Gap {place}: {'choose' if has_menus else 'type'} a letter.", listed]
            losses.append(
                LETTERED if has_menus else "Beside typed gaps, a drop-down becomes a letter to type"
            )
        key = TypedKey(tuple(menu[option] for option in right))
        gaps.append(SiteGap(key, tuple(menu.values()) if has_menus else (), shuffles))
    return SiteQuestion(
        replace(content, text=join_paragraphs(content.text, *lists)),
        gaps=tuple(gaps),
        shuffles=order.site_may_shuffle,
        losses=tuple(losses),
    )


def _make_essay_of_gaps(content: Content, loss: str) -> SiteQuestion:
    gaps: dict[int, Gap] = dict(enumerate(content.gaps, 1))
    text = GAP_MARK.sub(lambda mark: f"……({mark[1]})……" if int(mark[1]) in gaps else mark[0], content.text)
    lists = [f"Gap {n}:\n\n{_list_by_letter(gap.options)[0]}" for n, gap in gaps.items() if gap.options]
    keys = [f"Gap {n}: {_describe_key(g.answers, g.tolerance)}" for n, g in gaps.items() if g.answers]
    answer = join_paragraphs(*keys, content.answer)
    return _make_essay(replace(content, text=join_paragraphs(text, *lists), answer=answer), loss)
