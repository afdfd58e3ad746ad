"""Works out the Word fields that store no result: EQ formulas, symbols and automatic numbers."""

import re
from collections import deque
from xml.etree.ElementTree import Element

from testbank.formats.markup.mathml import to_latex
from testbank.formats.markup.maths_delimiters import Formula
from testbank.formats.office.characters import translate_symbols
from testbank.formats.office.content import UNREADABLE_FORMULA, Paragraph
from testbank.formats.office.equations import make_node, split_into_signs

_TOKEN = re.compile(
    r"\\(?:[lrb]c|[fv]c) ?\\?.|\\(?:up|do|ai|di|co|vs|hs|fo|ba) ?-?\d{0,4}"
    r"|\\(?:a[lrcd]|su|pr|in|to|bo|le|ri|li)"
    r"|\\.|[(),;]|[^\\(),;]+",
    re.IGNORECASE | re.DOTALL,
)
_FORMATTING = re.compile(r'\\\* ?(?:"[^"]*"|\w+)')
_RUBY = re.compile(r"\\\* ?jc\d.*\\s\\up ?\d+\(([^()\\]*)\)[,;]([^()\\]*)\)")  # a reading above a word
_SYMBOL = re.compile(r'(0x[0-9a-f]{1,4}|\d{1,5})(?:.*?\\f +"?([^"\\]+))?', re.IGNORECASE)
_CLOSERS = {"(": ")", "[": "]", "{": "}", "<": ">"}
_DEEPEST = 20


def write_instruction(text: str, marks: frozenset[str], font: str) -> str:
    """Return a run of a field's instruction, with what its font and position mean spelt out for EQ."""
    text = translate_symbols(text, font) if "\\" not in text else text
    if marks & {"sub", "sup"} and text.strip() and not re.search(r"[\\(),]", text):
        return f"\\s\\{'up' if 'sup' in marks else 'do'}({text})"
    return text


class Fields:
    """A document's fields, in order."""

    def __init__(self) -> None:
        self._count = 0

    def add(self, paragraph: Paragraph, instruction: str, marks: frozenset[str]) -> bool:
        """Add what a field shows. Return False, and add nothing, if its stored result is to be used."""
        name, rest = (*re.split(r"\s+|(?=\\)", instruction.strip(), maxsplit=1), "")[:2]
        name = name.upper()
        if name == "EQ" and (ruby := _RUBY.search(rest[:500])):
            paragraph.add_text(f"{ruby[2]}({ruby[1]})", marks)
        elif name == "EQ":
            try:
                tokens = deque(_TOKEN.findall(_FORMATTING.sub("", rest).strip()))
                row = _read_arguments(tokens, ";" if ";" in tokens else ",", 0)[0]
                if tex := to_latex(make_node("math", row)):
                    paragraph.add_thing(Formula(tex, False, 0), marks)
            except ValueError:
                paragraph.add_thing(UNREADABLE_FORMULA, marks)
        elif name == "SYMBOL" and (found := _SYMBOL.match(rest)):
            code = int(found[1], 16 if "x" in found[1].lower() else 10)
            paragraph.add_text(chr(code), marks, (found[2] or "").strip())
        elif name.startswith("AUTONUM"):
            self._count += 1
            paragraph.add_text(f"{self._count}.", marks)
        elif name == "MACROBUTTON" and not rest.startswith("MT"):  # MathType's are hidden
            paragraph.add_text(rest.partition(" ")[2], marks)
        else:
            return False
        return True


def _read_arguments(tokens: deque[str], separator: str, depth: int) -> list[Element]:
    """Return the rows up to the closing bracket, or the end. What cannot be read raises `ValueError`."""
    if depth > _DEEPEST:
        raise ValueError
    rows, brackets = [make_node("mrow")], 0
    switches: list[str] = []
    while tokens:
        token = tokens.popleft()
        if token[0] == "\\" and token[1:2].isalpha():
            switches.append(token[1:].lower().replace(" ", ""))
        elif token == "(" and switches:
            _apply_switches(rows[-1], switches, _read_arguments(tokens, separator, depth + 1))
            switches = []
        elif token == ")" and depth and not brackets:
            return rows
        elif token == separator and depth and not brackets:
            rows.append(make_node("mrow"))
        else:
            brackets += (token == "(") - (token == ")")
            rows[-1].extend(split_into_signs(token.removeprefix("\\")))
    if depth or switches:
        raise ValueError
    return rows


def _apply_switches(row: Element, switches: list[str], arguments: list[Element]) -> None:
    """Add to the row what one command, such as `\\f` for a fraction, makes of its arguments."""
    command, options = switches[0], {switch[:2]: switch[2:].removeprefix("\\") for switch in switches}
    listed = make_node("mfenced", *arguments, open="", close="") if len(arguments) > 1 else arguments[0]
    if command == "f" and len(arguments) == 2:
        row.append(make_node("mfrac", *arguments))
    elif command == "r" and len(arguments) < 3:
        has_degree = len(arguments) == 2 and len(arguments[0])
        row.append(make_node("mroot", *arguments[::-1]) if has_degree else make_node("msqrt", arguments[-1]))
    elif command == "i" and len(arguments) == 3:
        sign = (
            options.get("fc")
            or options.get("vc")
            or ("∑" if "su" in options else "∏" if "pr" in options else "∫")
        )
        row.extend((make_node("msubsup", make_node("mo", text=sign), *arguments[:2]), arguments[2]))
    elif command == "s" or command[:2] in ("up", "do"):
        base = row[-1] if len(row) else make_node("mrow")
        shape = "msubsup" if len(arguments) == 2 else "msub" if "do" in options else "msup"
        row[-1:] = [make_node(shape, base, *(arguments[::-1] if len(arguments) == 2 else [listed]))]
    elif command == "b":
        both = options.get("bc", "" if options.keys() & {"lc", "rc"} else "(")
        left, right = options.get("lc", both), options.get("rc", _CLOSERS.get(both, both))
        row.append(make_node("mfenced", listed, open=left, close=right))
    elif command == "a":
        width = max(int(options.get("co") or 1), 1)
        cells = [make_node("mtd", argument) for argument in arguments]
        lines = (make_node("mtr", *cells[start : start + width]) for start in range(0, len(cells), width))
        row.append(make_node("mtable", *lines))
    elif (
        command == "x"
        and len(options.keys() & {"to", "bo", "le", "ri"}) == 1
        and options.keys() & {"to", "bo"}
    ):
        row.append(make_node("mover" if "to" in options else "munder", listed, make_node("mo", text="¯")))
    elif command == "x":
        row.append(make_node("menclose", listed, notation="box"))
    elif command == "o":
        row.append(_overlay(arguments))
    elif command in ("l", "d"):
        row.append(listed)
    else:
        raise ValueError


def _overlay(arguments: list[Element]) -> Element:
    """Return things printed over one another, which is how people set an arrow on a letter or an isotope."""
    scripts = {
        each[0].tag: each[0][1] for each in arguments if len(each) == 1 and each[0].tag in ("msub", "msup")
    }
    bases = [each for each in arguments if len(each) and not (len(each) == 1 and each[0].tag in scripts)]
    if not bases and len(scripts) == 2:
        return make_node("msubsup", make_node("mrow"), scripts["msub"], scripts["msup"])
    if len(bases) != 1 or len(scripts) + 1 < sum(len(each) > 0 for each in arguments):
        raise ValueError
    result = bases[0]
    for tag, script in scripts.items():
        result = make_node("mover" if tag == "msup" else "munder", result, script)
    return result
