"""Questions of all nine types, with the text that trips importers, for export-then-import tests."""

import io
from dataclasses import replace

from hypothesis import assume
from hypothesis import strategies as st
from PIL import Image

from testbank.choice_order import decide_order
from testbank.content import RATINGS, TYPES, Choice, Content, Entry, Gap, Labels, TopicEntry
from testbank.formats.files.images import prepare_image


def png(colour):
    file = io.BytesIO()
    Image.new("RGB", (4, 3), colour).save(file, "PNG")
    return file.getvalue()


IMAGES = dict(prepare_image(png(colour)) for colour in ("red", "blue"))
TOPICS = [
    TopicEntry("limits", "Limits"),
    TopicEntry("rates", "Rates/ratios: a & b", ("limits",), unit="2 / Change"),
]

WORDS = ["Find", "the", "value", "0.50", "007", "Größe", "数学", "é", "x = 2", "a < b", "b > a", "R & D"]
SIGNS = ["{1, 2}", "x }", "about ~5", "no #3", "3:4", "a::b", "50%", "p -> q", "a/b", 'say "so"', "it's"]
MATHS = [
    r"$x = \frac{1}{2}$",
    r"$a<b$",
    r"$\{x : x \ne 0\}$",
    r"$a~b \# c$",
    r"$\sqrt{x^{2}} \nu$",
    r"$\begin{matrix} 1 & 2 \\ 3 & 4 \end{matrix}$",
]
MARKUP = ["**bold**", "*slanted*", "`<class 'int'>`", "`d = {1: 2}`"]
PICTURES = [f"![A graph](images/{name})" for name in IMAGES]


def _joined(pieces):
    return st.lists(st.sampled_from(pieces), min_size=1, max_size=3).map(" ".join)


plain_lines = _joined(WORDS + SIGNS)
maths_lines = _joined(WORDS + SIGNS + MATHS)
# What a site takes as it stands: a key with one spelling, and nothing that a gap of Moodle's cannot hold.
typed_answers = st.sampled_from(["value", "0.50", "007", "Größe", "数学", "R & D", "no #3", "it's", "a::b"])
typed_lines = plain_lines.filter(lambda text: "~" not in text)
numbers = st.sampled_from(["0", "0.50", "007", "-3", "42", "1.5e-3", "1000000"])
tolerances = st.sampled_from(["", "0.01", "0.50", "2"])
labels = st.builds(
    Labels,
    topics=st.sampled_from([(), ("limits",), ("rates", "limits")]),
    bloom=st.none() | st.integers(1, 6),
    steps=st.none() | st.integers(1, 9),
    rating=st.sampled_from(["", *RATINGS]),
    points=st.sampled_from([None, 1.0, 2.5, 10.0]),
)


def lines(images=True):
    return _joined(WORDS + SIGNS + MATHS + MARKUP + (PICTURES if images else []))


def paragraphs(images=True):
    return st.lists(lines(images), min_size=1, max_size=2).map("\n\n".join)


def _distinct(strategy, least, most=4):
    return st.lists(strategy, min_size=least, max_size=most, unique=True).map(tuple)


@st.composite
def gaps(draw, texts=plain_lines):
    kind = draw(st.sampled_from(["written", "number", "options"]))
    if kind == "number":
        return Gap((draw(numbers),), tolerance=draw(tolerances))
    if kind == "written":
        return Gap(draw(_distinct(texts, 1, 2)))
    options = draw(_distinct(texts, 2))
    return Gap((draw(st.sampled_from(options)),), options)


@st.composite
def contents(draw, types=tuple(TYPES), images=True, typed=False):
    """A sound question with a key. Typed answers and the right sides of pairs hold no markup or images."""
    kind = draw(st.sampled_from(list(types)))
    line, text = lines(images), paragraphs(images)
    content = Content(draw(text), kind, solution=draw(st.just("") | text))
    if kind in ("multiple_choice", "multiple_answer"):
        texts = draw(_distinct(line, 2))
        most = 1 if kind == "multiple_choice" else len(texts)
        right = draw(st.sets(st.sampled_from(texts), min_size=1, max_size=most))
        choices = [Choice(each, each in right, feedback=draw(st.just("") | line)) for each in texts]
        return replace(content, choices=tuple(choices))
    if kind == "true_false":
        return replace(content, answer=draw(st.sampled_from(["True", "False"])))
    if kind == "short_answer":
        answer, *others = draw(_distinct(typed_answers if typed else maths_lines, 1, 3))
        return replace(content, answer=answer, alternatives=tuple(others))
    if kind == "numerical":
        return replace(content, answer=draw(numbers), tolerance=draw(tolerances))
    if kind == "matching":
        left = draw(_distinct(line, 2, 3))
        right = draw(_distinct(plain_lines, len(left), len(left) + 1))
        pairs = [Choice(item, match=match) for item, match in zip((*left, ""), right, strict=False)]
        content = replace(content, choices=tuple(pairs))
        assume(not (typed and decide_order(content).places))  # a site would be given them by letter
        return content
    if kind == "ordering":
        return replace(content, choices=tuple(map(Choice, draw(_distinct(line, 2)))))
    if kind == "cloze":
        blanks = draw(st.lists(gaps(typed_lines if typed else plain_lines), min_size=1, max_size=3))
        marks = "".join(f" [[{number}]] {draw(line)}" for number in range(1, len(blanks) + 1))
        return replace(content, text=content.text + marks, gaps=tuple(blanks))
    return replace(content, answer=draw(st.just("") | text))


def entries(types=tuple(TYPES), images=True, typed=False):
    """Export them with TOPICS and IMAGES."""
    return st.builds(Entry, contents(types, images, typed), labels, title=st.just("") | plain_lines)
