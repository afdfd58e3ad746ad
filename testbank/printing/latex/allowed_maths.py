"""Lets through only formulas that are well formed in amsmath and amssymb.

It lists what is allowed, because TeX has too many ways to spell what is dangerous.
"""

import re

from testbank.printing.latex.characters import GREEK, MATHS, escape_text

DEEPEST = 40


def _make_commands(words: str) -> set[str]:
    return {f"\\{word}" for word in words.split()}


_OPERATORS = _make_commands(
    "sum prod coprod int iint iiint oint bigcup bigcap bigvee bigwedge bigoplus bigotimes bigsqcup lim "
    "liminf limsup max min sup inf det gcd Pr arg deg dim exp hom ker lg ln log sin cos tan cot sec csc "
    "arcsin arccos arctan sinh cosh tanh coth operatorname operatorname* mathop underbrace overbrace"
)
_DELIMITERS = set("()[]|/.<>") | _make_commands(
    "{ } | lbrace rbrace lbrack rbrack langle rangle lfloor rfloor lceil rceil vert Vert lvert rvert lVert "
    "rVert backslash uparrow downarrow"
)
_SYMBOLS = {
    *_OPERATORS,
    *_DELIMITERS,
    *(command for command in MATHS.values() if command[1:].isalpha()),
    "\\ ",
    *_make_commands(
        ", ; : ! # $ % & _ quad qquad displaystyle textstyle scriptstyle le ge ne to gets iff implies "
        "impliedby land lor lnot not prime dots ldots dotsc dotsb colon emptyset bot dagger ddagger bmod "
        "diamond bigcirc bigtriangleup bigtriangledown triangleleft triangleright triangleq measuredangle "
        "preceq succeq lesssim gtrsim nsim ncong doteq asymp supsetneq sqcup sqcap uplus smallsetminus "
        "longmapsto longleftrightarrow Longleftarrow hookrightarrow rightleftarrows nRightarrow nwarrow "
        "swarrow imath jmath wp Box lozenge complement vDash natural varkappa thinspace enspace"
    ),
}
_ARGUMENTS = {
    **dict.fromkeys(
        _make_commands("frac dfrac tfrac cfrac binom dbinom tbinom overset underset stackrel"), 2
    ),
    **dict.fromkeys(
        _make_commands(
            "sqrt mathrm mathbf mathit mathsf mathtt mathbb mathcal mathfrak mathscr boldsymbol hat widehat "
            "bar overline underline tilde widetilde vec overrightarrow overleftarrow overleftrightarrow dot "
            "ddot dddot check breve acute grave mathring overbrace underbrace boxed cancel bcancel xcancel "
            "phantom hphantom vphantom pmod mod operatorname operatorname* mathop mathbin mathrel mathord "
            "mathopen mathclose mathpunct xrightarrow xleftarrow"
        ),
        1,
    ),
}
_WITH_OPTION = _make_commands("sqrt xrightarrow xleftarrow")
_SIZES = {f"\\{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r", "m")}
_TEXT = _make_commands("text textrm textbf textit textsf texttt textnormal mbox")
_IN_TEXT = {"\\ ", "~"} | _make_commands(
    ", ; # $ % & _ { } quad qquad ldots dots textbackslash textasciitilde textasciicircum textless "
    "textgreater textbar textdollar textdegree textquotesingle"
)
_SHORT = {*GREEK.values(), *_make_commands("circ infty prime ast star top")}  # need no braces as an argument
_UNEVEN_ARROWS = {  # of an equilibrium that lies to one side
    "⥂": r"\mathrel{\substack{\textstyle\longrightarrow\\ \textstyle\leftarrow}}",
    "⥄": r"\mathrel{\substack{\textstyle\rightarrow\\ \textstyle\longleftarrow}}",
}
_COLUMNS = {"cases": 2, "gathered": 1, "aligned": 40, "smallmatrix": 40}
_COLUMNS |= {f"{fence}matrix": 40 for fence in ("", "p", "b", "B", "v", "V")}
_LENGTH = r"-?(?:\d{1,2}(?:\.\d+)?|\.\d+)"
_SPACE = re.compile(rf"\\hspace\{{{_LENGTH}(?:em|ex|pt|mm|cm)\}}|\\mspace\{{{_LENGTH}mu\}}")
_NEW_ROW = re.compile(rf"\\\\(?:\[{_LENGTH}(?:em|ex|pt|mm)\])?")
_TOKEN = re.compile(
    rf"{_SPACE.pattern}|{_NEW_ROW.pattern}|\\begin\{{array\}} ?\{{[lcr| ]+\}}|\\(?:begin|end)\{{\w+\}}"
    r"|\\operatorname\*|\\[a-zA-Z]+|\\.|\ufdd0\d+\ufdd1|."
)


class _NotAllowed(Exception):
    """The formula is malformed, or uses something that is not on the lists."""

    pass


def sanitise_formula(source: str) -> str | None:
    """Return a formula that is safe to compile, or None if it might fail or misbehave.

    It stays as typed, except that characters which TeX lacks become commands.
    """
    # These environments open a display of their own, and a formula is already in one.
    source = re.sub(r"(\\(?:begin|end)\{(?:align|gather))\*?\}", r"\1ed}", source)
    try:
        return _FormulaReader(source).read_until("").strip()
    except _NotAllowed:
        return None


class _FormulaReader:
    """A recursive-descent parser. Each method consumes tokens and returns their safe LaTeX."""

    def __init__(self, source: str) -> None:
        self.waiting = _TOKEN.findall(re.sub(r"\s+", " ", source))[::-1]
        self.depth = 0

    @property
    def next(self) -> str:
        return self.waiting[-1] if self.waiting else ""

    def take_token(self) -> str:
        _require(bool(self.waiting))
        return str(self.waiting.pop())

    def take_space(self) -> str:
        return self.take_token() if self.next == " " else ""

    def read_until(self, *ends: str) -> str:
        """Read everything up to one of `ends`, which is not consumed."""
        written: list[str] = []
        scripts = last = ""
        while (token := self.next)[:2] not in ends and token not in ends:
            if token in ("^", "_", "'"):
                # TeX allows one script above and one below; primes may lead the one above.
                place = "_" if token == "_" else "^"
                _require(place not in scripts or written[-1] == "'")
                scripts += place
                written.append(self.take_token() + ("" if token == "'" else self.read_argument()))
            elif token in (r"\limits", r"\nolimits"):
                _require(last in _OPERATORS)
                written.append(self.take_token())
            elif token == " ":
                written.append(self.take_token())
            else:
                written.append(self.read_atom())
                # A character that became a script of its own, such as °, has used that place.
                scripts, last = "^_" if token in "°′″" else "", token
        return "".join(written)

    def read_atom(self) -> str:
        self.depth += 1
        _require(self.depth < DEEPEST)
        written = self._finish_atom(self.take_token())
        self.depth -= 1
        return written

    def _finish_atom(self, token: str) -> str:
        if token == "{":
            return token + self.read_until("}") + self.take_token()
        if token in _ARGUMENTS:
            written = token + self.take_space()
            if token in _WITH_OPTION and self.next == "[":
                written += self.take_token() + _guard_option(self.read_until("]")) + self.take_token()
            return written + "".join(self.read_argument() for _ in range(_ARGUMENTS[token]))
        if token in _TEXT:
            self.take_space()
            _require(self.next == "{")
            return token + self.read_text()
        if token in _SIZES:
            return token + self.read_delimiter()
        if token == r"\left":
            return self.read_fenced()
        if token.startswith(r"\begin{"):
            return self.read_grid(token)
        if token in _SYMBOLS or _SPACE.fullmatch(token):
            return token
        if token[0] == "\ufdd0":
            return _write_gap(token)
        _require(token[0] not in "\\}$&#%^_'")
        if token in _UNEVEN_ARROWS:
            return _UNEVEN_ARROWS[token]
        if token in MATHS:
            return f"{MATHS[token]} "
        return (
            token if token.isascii() and token.isprintable() and token not in '"`' else _write_as_text(token)
        )

    def read_argument(self) -> str:
        space, token = self.take_space(), self.next
        written = self.read_atom()
        is_whole = token == "{" or token in _SHORT or re.fullmatch("[a-zA-Z0-9+*-]", token)
        return space + written if is_whole else f"{{{written}}}"

    def read_delimiter(self) -> str:
        space, token = self.take_space(), self.take_token()
        _require(token in _DELIMITERS)
        return space + token

    def read_fenced(self) -> str:
        written, token = "", r"\left"
        while token != r"\right":
            written += token + self.read_delimiter() + self.read_until(r"\middle", r"\right")
            token = self.take_token()
        return written + token + self.read_delimiter()

    def read_grid(self, opening: str) -> str:
        name, _, columns = opening.removeprefix(r"\begin{").partition("}")
        most = len(re.findall("[lcr]", columns)) if name == "array" else _COLUMNS.get(name, 0)
        closing, written, token, column = f"\\end{{{name}}}", "", opening, 1
        while token != closing:
            written += token + self.take_space()
            if token != "&":
                while self.next == r"\hline" and name == "array":
                    written += self.take_token() + self.take_space()
                if self.next in ("[", "*"):  # would be taken for an option
                    written += "{}"
            _require(column <= most)
            written += self.read_until("&", "\\\\", closing)
            token = self.take_token()
            column = column + 1 if token == "&" else 1
        return written + closing

    def read_text(self) -> str:
        """Read a group in text mode."""
        written, plain, depth = "", "", 0
        while True:
            token = self.take_token()
            if token[0] not in "\\{}$~\ufdd0":
                plain += token
                continue
            written, plain = written + escape_text(plain), ""
            if token == "$":
                inside = self.read_until("$")
                _require(bool(inside))
                written += token + inside + self.take_token()
            elif token[0] == "\ufdd0":
                written += _write_gap(token)
            else:
                depth += (token == "{") - (token == "}")
                _require((token in "{}" or token in _IN_TEXT) and depth < DEEPEST)
                written += token + ("{}" if token[1:].isalpha() and self.next != "{" else "")
                if token[1:].isalpha():
                    self.take_space()
            if not depth:
                return written


def _guard_option(text: str) -> str:
    return f"{{{text}}}" if "]" in text else text


def _require(condition: bool) -> None:
    if not condition:
        raise _NotAllowed


def _write_gap(token: str) -> str:
    return f"\\gap{{({int(token[1:-1])})}}"


def _write_as_text(sign: str) -> str:
    return f"\\text{{{escape_text(sign)}}}"
