"""Defines the page, and the named styles through which an instructor can restyle the whole paper."""

from dataclasses import dataclass
from xml.etree.ElementTree import Element

from testbank.printing.languages import get_language
from testbank.printing.layout import Layout
from testbank.printing.word.ooxml import CM, flag, node, value

MARGIN = 2 * CM
TOP_MARGIN = round(2.2 * CM)
CELL_PADDING = 100
PASSAGE_PADDING = 200
QUESTIONS = 1  # the list whose first level numbers questions, and whose second letters their choices
_PAGES = {"a4": (11906, 16838), "letter": (12240, 15840)}
_QUIET = "505050"
_EAST_ASIAN_FONTS = {"zh": "SimSun"}


@dataclass(frozen=True)
class Page:
    """The size of the page and of its type, and the lengths that follow from them, in twips."""

    width: int
    height: int
    em: int  # the size of the type

    @classmethod
    def from_layout(cls, layout: Layout) -> "Page":
        """Make the page that a layout asks for."""
        return cls(*_PAGES[layout.page_size], em=20 * (18 if layout.large_print else 11))

    @property
    def is_large(self) -> bool:
        """Whether this is large print."""
        return self.em > 300

    @property
    def text_width(self) -> int:
        """The width between the margins."""
        return self.width - 2 * MARGIN

    @property
    def line(self) -> float:
        """The height of a line of text."""
        return 1.4 * self.em

    @property
    def lines(self) -> float:
        """How many lines of text a page holds."""
        return (self.height - 2 * TOP_MARGIN) / self.line

    @property
    def number_width(self) -> int:
        """The room for a question's number."""
        return round(2.4 * self.em)

    @property
    def label_width(self) -> int:
        """The room for a choice's letter or a list's bullet."""
        return 2 * self.em

    @property
    def handwriting(self) -> int:
        """The height of a line to write on."""
        return max(round(0.8 * CM), round(1.6 * self.em))


def make_styles(page: Page, language: str, *, has_passages: bool = False) -> Element:
    """Make the root of styles.xml. `language` is a language's code."""
    font = make_font("Cambria", "Times New Roman")
    look, tag = node("w:rPr", font, *_make_size(page.em // 10)), get_language(language).tag
    if language in _EAST_ASIAN_FONTS:
        font.set("w:eastAsia", _EAST_ASIAN_FONTS[language])
        look.append(node("w:lang", eastAsia=tag))
    elif language != "en":  # English is also the default for any other language, so Word's own choice stands
        look.append(node("w:lang", val=tag))
    defaults = node(
        "w:docDefaults",
        node("w:rPrDefault", look),
        node("w:pPrDefault", node("w:pPr", node("w:spacing", after=0, line=259, lineRule="auto"))),
    )
    styles = [*_make_paragraph_styles(page), *_make_character_and_table_styles(page)]
    return node("w:styles", defaults, *styles, *(_make_passage_styles(page) if has_passages else ()))


def make_font(name: str, complex_scripts: str = "") -> Element:
    """Make the property that names a font, with another for scripts such as Arabic if one is given."""
    return node("w:rFonts", ascii=name, hAnsi=name, cs=complex_scripts or name)


def _make_size(half_points: int) -> list[Element]:
    return [node(tag, val=half_points) for tag in ("w:sz", "w:szCs")]


def _make_run_properties(
    page: Page, scale: float = 1, *, bold: bool = False, italic: bool = False, colour: str = ""
) -> Element:
    scale = max(scale, 1) ** 0.5 if page.is_large else scale  # large print has no small print
    return node(
        "w:rPr",
        *(flag(tag, bold) for tag in ("w:b", "w:bCs")),
        *(flag(tag, italic) for tag in ("w:i", "w:iCs")),
        value("w:color", "" if page.is_large else colour),
        *(_make_size(round(page.em * scale / 10)) if scale != 1 else ()),
    )


def _make_style(kind: str, name: str, *properties: Element | None, base: str = "", then: str = "") -> Element:
    style = node(
        "w:style",
        value("w:name", name),
        value("w:basedOn", base),
        value("w:next", then),
        node("w:qFormat"),
        *properties,
        type=kind,
        styleId=name.title().replace(" ", ""),
    )
    if name in ("Normal", "Normal Table"):
        style.set("w:default", "1")
    return style


def _make_paragraph_styles(page: Page) -> list[Element]:
    def style(name: str, *layout: Element | None, look: Element | None = None, then: str = "") -> Element:
        return _make_style("paragraph", name, node("w:pPr", *layout), look, base="Normal", then=then)

    def space(before: float, after: float = 0) -> Element:
        return node("w:spacing", before=round(before * page.em), after=round(after * page.em))

    def exactly(height: int) -> Element:
        return node("w:spacing", line=height, lineRule="exact")

    def tabs(*places: int, leader: str = "none") -> Element:
        return node("w:tabs", *(node("w:tab", val="right", leader=leader, pos=place) for place in places))

    def border(side: str, colour: str = "000000", gap: int = 6) -> Element:
        return node("w:pBdr", node(f"w:{side}", val="single", sz=6, space=gap, color=colour))

    def numbered(level: int) -> Element:
        return node("w:numPr", value("w:ilvl", level), value("w:numId", QUESTIONS))

    keep, centred, edge = node("w:keepNext"), value("w:jc", "center"), page.text_width
    blanks = (edge,) if page.is_large else (round(edge * 0.62), edge)
    inset = node("w:ind", left=page.number_width)
    small, code = _make_run_properties(page, 0.82, colour=_QUIET), node("w:rPr", make_font("Courier New"))
    code.extend(_make_run_properties(page, 0.9))
    return [
        _make_style("paragraph", "Normal", node("w:pPr", node("w:widowControl"))),
        style("Institution", space(0, 0.3), centred, look=_make_run_properties(page, 1.1, bold=True)),
        style("Subtitle", space(0, 0.2), centred, look=_make_run_properties(page, 1.1)),
        style("Title", space(0, 0.4), centred, look=_make_run_properties(page, 1.6, bold=True)),
        style("Edition", space(0, 0.4), centred, look=_make_run_properties(page, bold=True)),
        style("Facts", centred),
        style("Name Line", tabs(*blanks, leader="underscore"), space(1.8, 0.3)),
        style("Instructions", space(0.5)),
        style("Rule", border("bottom", gap=1), exactly(round(0.7 * page.em))),
        style(
            "heading 1",
            keep,
            space(1.6),
            value("w:outlineLvl", 0),
            look=_make_run_properties(page, 1.2, bold=True),
            then="Question",
        ),
        style("Question", node("w:keepLines"), numbered(0), space(1.3), then="Choice"),
        style("Question Text", space(0.45), inset),
        style("Hint", space(0.45), inset, look=_make_run_properties(page, italic=True)),
        style("Choice", numbered(1), space(0.45)),
        style("Match Item", space(0.45)),
        style("List Paragraph", space(0.3)),
        style("Equation", space(0.45), inset, centred),
        style("Code Block", space(0.45), inset, look=code),
        style("Table Text", space(0.2, 0.2)),
        style("Table Small", space(0.2, 0.2), look=_make_run_properties(page, 0.8)),
        style("Table Gap", exactly(page.em // 2)),
        style("Answer Room", exactly(page.handwriting), inset),
        style(
            "Answer Line",
            tabs(edge, leader="underscore"),
            exactly(page.handwriting),
            inset,
            look=_make_ruled_line_look(),
        ),
        style("Answer Blank", node("w:spacing", line=page.handwriting, lineRule="atLeast"), inset),
        style("Solution", space(0.45), inset, look=_make_run_properties(page, 0.95)),
        style("Key Note", space(0.3), inset, look=small),
        style("End Of Paper", space(1.6), centred, look=small),
        style("header", tabs(edge), space(0, 0.8), look=small),
        style("footer", centred, look=small),
    ]


def _make_passage_styles(page: Page) -> list[Element]:
    lead = node(
        "w:pPr", node("w:keepNext"), node("w:spacing", before=round(1.6 * page.em), after=page.em // 2)
    )
    text = node("w:pPr", node("w:spacing", before=page.em // 4, after=page.em // 4))
    frame = node(
        "w:tblPr",
        node("w:tblBorders", node("w:left", val="single", sz=18, color="969696")),
        node("w:tblCellMar", *(node(side, w=PASSAGE_PADDING, type="dxa") for side in ("w:left", "w:right"))),
    )
    look = _make_run_properties(page, bold=True, italic=True)
    return [
        _make_style("paragraph", "Passage Lead", lead, look, base="Normal"),
        _make_style("paragraph", "Passage", text, base="Normal"),
        _make_style("table", "Passage Frame", frame, base="NormalTable"),
    ]


def _make_ruled_line_look() -> Element:
    return node("w:rPr", value("w:color", "999999"))


def _make_character_and_table_styles(page: Page) -> list[Element]:
    def padding(width: int) -> Element:
        return node("w:tblCellMar", *(node(side, w=width, type="dxa") for side in ("w:left", "w:right")))

    sides = ("top", "left", "bottom", "right", "insideH", "insideV")
    borders = node("w:tblBorders", *(node(f"w:{side}", val="single", sz=4, color="000000") for side in sides))
    middle = node("w:tcPr", value("w:vAlign", "center"))
    shaded = node("w:tcPr", node("w:shd", val="clear", color="auto", fill="F2F2F2"))
    return [
        _make_style("character", "Points", _make_run_properties(page, 0.9, colour=_QUIET)),
        _make_style("character", "Code", node("w:rPr", make_font("Courier New"))),
        _make_style("table", "Normal Table", node("w:tblPr", padding(CELL_PADDING))),
        _make_style("table", "Columns", node("w:tblPr", padding(0)), base="NormalTable"),
        _make_style("table", "Choice Columns", node("w:tblPr", padding(0)), middle, base="NormalTable"),
        _make_style(
            "table",
            "Table Grid",
            node("w:tblPr", borders, padding(CELL_PADDING)),
            middle,
            node("w:tblStylePr", shaded, type="firstRow"),
            base="NormalTable",
        ),
    ]
