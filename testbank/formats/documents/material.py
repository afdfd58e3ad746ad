"""Attaches the figures, tables and texts between questions to the questions that draw on them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from testbank.formats.common.passages.wording import collect_terms, drop_numbering, find_stated_count
from testbank.formats.documents import markers, wording
from testbank.formats.documents.blocks import OBJECT, Block
from testbank.formats.documents.material_signs import (
    MOST_UNDER_STEM,
    USES,
    WORDS_OF_A_PASSAGE,
    announces_material,
    find_caption,
    find_labels,
    has_substance,
    holds_figure,
    is_answer,
    join_words,
)
from testbank.formats.documents.question_blocks import Aside, QuestionBlocks
from testbank.formats.documents.unused_text import explain_unused

_MOST_SHARING = 40


def attach_material(questions: list[QuestionBlocks], asides: list[Aside]) -> list[Aside]:
    """Give questions their passages, and return the asides that are left, each with its reason."""
    naming: dict[str, list[QuestionBlocks]] = {}
    for question in questions if asides else ():
        for label in find_labels(join_words(question.lines)):
            naming.setdefault(label, []).append(question)
    asides = [piece for aside in asides for piece in _split_off_rules(aside)]
    open_asides = [aside for aside in asides if not aside.reason]
    for caption, count in Counter(
        find_caption(line) for aside in open_asides for line in aside.lines
    ).items():
        if count > 1:  # it cannot say which figure a question means
            naming.pop(caption, None)
    for index, aside in enumerate(open_asides):
        later = (other.before for other in open_asides[index + 1 : index + 9] if other.before > aside.before)
        end = next(later, len(questions))
        _take_picture_above(aside, questions)
        used = _attach(aside, questions, min(end, aside.before + _MOST_SHARING), naming)
        aside.lines = aside.lines[:used]
        if aside.lines:
            explain_unused(aside, questions, end)
    return [aside for aside in asides if aside.lines]


def _split_off_rules(aside: Aside) -> list[Aside]:
    """Rules may stand between a figure and its questions."""
    last = max((place for place, line in enumerate(aside.lines) if holds_figure([line])), default=None)
    if aside.reason or last is None:
        return [aside]
    end = last + 1 + any(map(find_caption, aside.lines[last + 1 : last + 2]))
    rest = aside.lines[end:]
    if not any(map(_is_rule, rest)) or len(join_words(rest).split()) > WORDS_OF_A_PASSAGE:
        return [aside]
    return [replace(aside, lines=aside.lines[:end]), replace(aside, lines=rest, reason="Instructions")]


def _take_picture_above(aside: Aside, questions: Sequence[QuestionBlocks]) -> None:
    """Fetch the picture that ends a question, if the next line announces it for the questions below."""
    if not (aside.before and aside.lines) or holds_figure(aside.lines):
        return
    first, previous = aside.lines[0], questions[aside.before - 1]
    if not (announces_material(first) and wording.SHOWS.search(first.text) and " above" in first.text):
        return
    lines = previous.lines
    for place in range(len(lines) - 1, max(len(lines) - 5, 0), -1):  # its axes' names may follow it
        if markers.is_option(lines[place]) or markers.field_of(lines[place]):
            break
        if holds_figure([lines[place]]) and not lines[place].code:
            aside.lines = [*lines[place:], *aside.lines]
            if previous.has_options and len(lines[place - 1].text) > 3:
                del lines[place:]
            return
    for question in _find_named(first.text, questions[aside.before : aside.before + _MOST_SHARING]):
        question.warnings.append("The figure that is announced for this question was not found.")


def _is_section_stem(aside: Aside, previous: QuestionBlocks | None, below: Sequence[QuestionBlocks]) -> bool:
    """Whether the text under a heading sets the scene for the few written questions of its section."""
    if not aside.section or (previous and previous.section == aside.section):
        return False
    if not below or below[0].section != aside.section or len(below) > MOST_UNDER_STEM:
        return False
    if 2 * sum(one.has_options and not one.has_parts for one in below) > len(below):
        return False
    prose = [line for line in aside.lines if not holds_figure([line])]
    words = join_words(prose)
    if not has_substance(prose) or wording.INSTRUCTIONS.match(words) or any(map(is_answer, prose)):
        return False
    if previous:
        return True
    # Above the first question, the heading may be the exam's title, and the text its cover.
    is_form = any(markers.BLANK.search(line.text) for line in prose)
    has_sentence = any(len(line.text) > 100 and not _is_rule(line) for line in prose)
    terms = collect_terms(words)
    related = sum(bool(terms & collect_terms(join_words(one.lines))) for one in below)
    is_about = OBJECT in words or 2 * related > len(below)
    return has_sentence and is_about and not (is_form or _is_rule(prose[0]) or _is_title(prose[0]))


def _attach(
    aside: Aside, questions: list[QuestionBlocks], end: int, naming: dict[str, list[QuestionBlocks]]
) -> int:
    """Attach the end of an aside to the questions that it serves, and return where that end starts."""
    lines, following = aside.lines, questions[aside.before : end]
    in_section = [question for question in following if question.section == following[0].section]
    announcer = next((place for place, line in enumerate(lines) if announces_material(line)), None)
    if announcer and aside.before and holds_figure(lines[:announcer]) and announcer == len(lines) - 1:
        named = _find_named(lines[announcer].text, following)
        return 0 if _share(lines, named or in_section) else len(lines)
    if announcer is not None and (material := _drop_announcement(lines[announcer:])):
        named = _find_named(lines[announcer].text, questions[aside.before : aside.before + _MOST_SHARING])
        is_pointed_to = USES.search(lines[announcer].text) and not any(map(_is_rule, material[1:]))
        is_meant = named or aside.before or is_pointed_to  # a cover may only say "Answer these questions"
        is_rule = not aside.before and re.match(
            r"This (?:is an? |exam|test|quiz|paper)", lines[announcer].text
        )
        is_meant = is_meant and not (is_rule and _is_rule(lines[announcer]))
        if is_meant and _is_material(material) and _share(material, named or in_section):
            return announcer + (material[0].place != lines[announcer].place)
    previous = questions[aside.before - 1] if aside.before else None
    if announcer is not None:
        in_section = list(_find_named(lines[announcer].text, in_section)) or in_section
    if _is_section_stem(aside, previous, in_section) and not any(map(find_caption, lines)):
        _share([line for line in lines if not markers.RULE.fullmatch(line.text)], in_section)
        return 0
    if in_section and in_section[0].section == aside.section and _directs(lines[-1], in_section[0]):
        _share(lines[-1:], _take_short(in_section))
        return len(lines) - 1
    start = _find_material_start(lines, is_cover=not aside.before and not aside.is_passage)
    material = [line for line in lines[start:] if not markers.RULE.fullmatch(line.text)]
    if not material:
        return len(lines)
    captions = [caption for line in material if (caption := find_caption(line))]
    if _share(material, list({id(one): one for label in captions for one in naming.get(label, ())}.values())):
        return start
    if aside.is_passage and following:
        is_for_all = not aside.before and end == min(len(questions), _MOST_SHARING)
        return start if _share(material, following if is_for_all else in_section) else len(lines)
    if previous and previous.section == aside.section and not start and _lacks_figure(previous, material):
        first = next((place for place, line in enumerate(previous.lines) if markers.is_option(line)), 1)
        previous.lines[max(first, 1) : max(first, 1)] = material
        return 0
    if not in_section or in_section[0].section != aside.section:
        return len(lines)
    words = join_words(material)
    is_direction = (
        wording.TASK.match(material[-1].text) or material[-1].heading
    ) and not wording.RULE.search(words)
    is_word_bank = sum(map(markers.is_option, material)) > 2 and not wording.RULE.search(words)
    is_direction = is_direction and (aside.before > 0 or len(material) == 1)
    is_announced = (wording.ANNOUNCES.search(words) or words.startswith("Refer to")) and _is_material(
        material
    )
    is_cover = not aside.before and not (is_direction and aside.section) and not USES.match(words)
    if (
        is_direction
        and len(material) == 1
        and not is_announced
        and len(join_words(in_section[0].lines[:1]).split()) < 6
    ):
        in_section = _take_short(in_section)
    if is_word_bank or ((is_direction or is_announced) and not is_cover):
        return start if _share(material, in_section) else len(lines)
    if not (
        holds_figure(material)
        or len(words.split()) > WORDS_OF_A_PASSAGE
        or (aside.before and OBJECT in words)
    ):
        return len(lines)
    terms = collect_terms(words)
    related = sum(bool(terms & collect_terms(join_words(one.lines))) for one in in_section)
    is_shown = holds_figure(material) and (aside.before or find_labels(words))  # a cover has tables of marks
    if is_shown and len(words.split()) > WORDS_OF_A_PASSAGE and 2 * related > len(in_section):
        return start if _share(material, in_section) else len(lines)
    using = [
        place for place, one in enumerate(in_section) if len(terms & collect_terms(join_words(one.lines))) > 1
    ]
    is_story = len(words.split()) > WORDS_OF_A_PASSAGE and not wording.RULE.search(words)
    is_story = is_story and not any(OBJECT in line.text or line.text[:1] in "•-*" for line in material)
    if is_story and len(using) > 1 and using[0] == 0 and 2 * len(using) > using[-1]:
        return start if _share(material, in_section[: using[-1] + 1]) else len(lines)
    if not (aside.before or holds_figure(material) or OBJECT in words or aside.section > 1):
        return len(lines)
    pointing = [place for place, one in enumerate(in_section) if _points_back(one)]
    if (
        pointing
        and (aside.before or pointing[0] < 2)
        and _share(material, in_section[pointing[0] : pointing[-1] + 1])
    ):
        return start
    return len(lines)


def _take_short(questions: Sequence[QuestionBlocks]) -> list[QuestionBlocks]:
    """Return the questions up to the first that is long enough to say what it wants."""
    lengths = {id(one): len(join_words(one.lines[:1]).split()) for one in questions}
    limit = min(12, 7 + lengths[id(questions[0])])
    return list(takewhile(lambda one: lengths[id(one)] < limit, questions))


def _directs(line: Block, question: QuestionBlocks) -> bool:
    """Whether a line says what to do with a question that is only a term or a formula."""
    words = re.findall(r"[^\W\d_]{3,}", re.sub(r"\$[^$]*+\$", "", join_words(question.lines)))
    return (
        len(words) < 3
        and not question.has_options
        and wording.sets_task(line.text)
        and not wording.sets_task(" ".join(words))
    )


def _share(material: list[Block], questions: Sequence[QuestionBlocks]) -> bool:
    for question in questions:
        question.passage = [*question.passage, *material] if question.passage else material
    return bool(questions)


def _find_named(text: str, following: Sequence[QuestionBlocks]) -> Sequence[QuestionBlocks]:
    if found := wording.NAMES_QUESTIONS.search(text):
        first, last = map(int, filter(None, found.groups()))
        named = {one.number.value: one for one in reversed(following) if one.number}
        return [one for value, one in named.items() if first <= value <= last]
    return following[: find_stated_count(text)]


def _drop_announcement(lines: list[Block]) -> list[Block]:
    """A paper says anew which questions a passage is for, so a sentence that only says that is dropped."""
    first = lines[0]
    kept = drop_numbering(re.sub(r"(?i)(?<=answer) (?=\d)", " questions ", first.text))
    if not kept.strip():
        return lines[1:]
    if first.text.endswith(kept):
        return [first.cut(len(first.text) - len(kept)), *lines[1:]]
    if opening := re.match(r"(?i)(?:for|in) \w+ #?\d+\W{1,3}(?:\w+ )?#?\d+[,:.] ", first.text):
        rest = first.cut(opening.end())
        return [replace(rest, text=rest.text[:1].upper()[:1] + rest.text[1:]), *lines[1:]]
    return lines


def _is_material(lines: Sequence[Block]) -> bool:
    return not all(map(_is_rule, lines))


def _is_rule(line: Block) -> bool:
    is_shown = OBJECT in line.text or holds_figure([line]) or re.match(r"Refer to|Consider", line.text)
    return not is_shown and bool(wording.RULE.search(line.text))


def _find_material_start(lines: Sequence[Block], is_cover: bool) -> int:
    """Return the place after the last title, rule or line for a name."""
    start = 0
    for place, line in enumerate(lines):
        is_rule = _is_rule(line) and (is_cover or len(line.text) < 200)
        is_rule |= is_cover and start == place > 0 and line.text.startswith(("• ", "– "))  # one of their list
        is_form = is_cover and (markers.BLANK.search(line.text) or re.fullmatch(r"[\w ]{2,12}:", line.text))
        if not (line.code or markers.RULE.fullmatch(line.text)) and (
            is_rule or is_form or markers.SETTING.match(line.text)
        ):
            start = place + 1
    while is_cover and start < len(lines) and _is_title(lines[start]):
        start += 1
    return start


def _is_title(line: Block) -> bool:
    is_short = len(line.text) < 60 and not line.text.endswith((".", ":"))
    return is_short and not (holds_figure([line]) or find_caption(line) or markers.is_option(line))


def _lacks_figure(question: QuestionBlocks, material: Sequence[Block]) -> bool:
    """Whether a figure below a question's choices is the one that the question speaks of."""
    words = join_words(question.lines)
    is_wanted = wording.SHOWS.search(words) or wording.POINTS_BACK.search(words) or " below" in words
    is_figure = holds_figure(material) and len(join_words(material).split()) < 15
    return bool(is_wanted and is_figure and not (question.passage or holds_figure(question.lines)))


def _points_back(question: QuestionBlocks) -> bool:
    words = join_words(question.lines)
    return bool(wording.POINTS_BACK.search(words) or wording.SHOWS.search(words)) and not holds_figure(
        question.lines
    )
