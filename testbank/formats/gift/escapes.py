"""Tells GIFT's control characters from the same characters in maths, whether those are escaped or not."""

import re

CONTROL = re.compile(r"[\\:#={}~]")
ESCAPE = re.compile(r"\\(?:[\\:#={}~]|n(?!(?:eq|abla|otin)\b))")
# A formula ends before the next one opens and has a greatest length, which keeps the search linear.
PIECE = re.compile(
    r"(?P<maths>\\\\?\((?:(?!\\\\?[()]).){1,4000}+\\\\?\)"
    r"|\\\\?\[(?:(?!\\\\?\]|(?<!\\)\\\[).){1,4000}+\\\\?\]"
    r"|\$\$[^$]{1,4000}+\$\$"
    r"|\$(?:[^$\s][^$\n]{0,1000}+(?<!\s)|(?<!\d\$)(?<!\d\ \$)\ (?![=~\#])[^$\n]{1,1000}+(?<=\ ))"
    r"(?:(?<![=~\#])\$(?!\d)|\$(?![\w\\])))"
    r"|\\[\\:#={}~$]|&\#\w{1,8};|<[a-zA-Z]{1,12}\s[\w\s-]{1,80}=[\"'][^<>{}]*+>",
    re.DOTALL,
)
NEXT_ANSWER = re.compile(r"\n[ \t]*(?:~|=\S)")
LATEX_TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|.", re.DOTALL)
DOUBLED_COMMAND = re.compile(r"(?<!\\)\\\\[a-zA-Z]{2}")
N_COMMAND = re.compile(
    r"\\n(?:e|eq|eg|u|i|ot|otin|abla|mid|[lg]eq(?:slant)?|less|gtr|exists|ewline|earrow|warrow|atural|cong|sim"
    r"|parallel|su[bp]seteq|[rR]ightarrow|[lL]eftarrow|olimits|onumber|orm)"
)
BEFORE_A_SET = re.compile(
    r"\\(?:left|right|[bB]igg?[lr]?|in|notin|cup|cap|su[bp]set(?:eq)?|setminus|times|to|max|min|sup|inf|neq?)"
)


def escape(text: str) -> str:
    """Return the text with GIFT's control characters and line ends escaped."""
    return CONTROL.sub(r"\\\g<0>", text).replace("\r", "").replace("\n", "\\n")


def mask_literals(text: str, maths: bool = True) -> str:
    """Return a copy of the same length in which escapes and formulas are underscores.

    Any control character that is left is syntax.
    """
    if not maths:
        return ESCAPE.sub("__", text)
    return "".join("_" * len(piece) if kind else piece for kind, piece in _split_pieces(text))


def unescape(text: str) -> str:
    """Return the text without GIFT's escapes. LaTeX keeps its own backslashes."""
    parts: list[str] = []
    prose: list[str] = []
    for kind, piece in _split_pieces(text):
        if kind == "maths":
            parts += [_unescape_strictly("".join(prose)), _unescape_maths(piece)]
            prose = []
        else:
            prose.append(piece)
    return "".join([*parts, _unescape_strictly("".join(prose))])


def _split_pieces(text: str) -> list[tuple[str, str]]:
    """Return the text's pieces in order, each named "maths", "literal" or, for the rest, ""."""
    pieces, done, position = [], 0, 0
    while found := PIECE.search(text, position):
        if found["maths"] and not _is_formula(found[0]):
            position = found.start() + (1 if found[0][0] == "$" and found[0][1] != "$" else 2)
            continue
        pieces += [("", text[done : found.start()]), (found.lastgroup or "literal", found[0])]
        done = position = found.end()
    return [*pieces, ("", text[done:])]


def _is_formula(text: str) -> bool:
    """Whether it is a formula, and not two stray dollar signs with a brace or an answer between them."""
    depth = 0
    for brace in re.findall(r"\\.|[{}]", text):
        depth += (brace == "{") - (brace == "}")
        if depth < 0:
            return False
    return depth == 0 and not NEXT_ANSWER.search(text) and not re.match(r"\$[\d.,]*\s*[=~#]\S+\$$", text)


def _unescape_strictly(text: str) -> str:
    return ESCAPE.sub(lambda found: "\n" if found[0] == "\\n" else found[0][1], text)


def _unescape_maths(text: str) -> str:
    tokens = LATEX_TOKEN.findall(text)
    commands = [t for t in tokens if t[1:].isalpha() and (t[1] != "n" or N_COMMAND.fullmatch(t))]
    if text.startswith("\\\\") or (DOUBLED_COMMAND.search(text) and not commands):
        return re.sub(r"\\([\\:#={}~n])", lambda found: "\n" if found[1] == "n" else found[1], text)
    # Typed by hand: backslashes are LaTeX's own, and \{ may be an escape or the brace of a set.
    braces_escaped = "{" not in tokens
    result: list[str] = []
    groups: list[bool] = []
    for token in tokens:
        before = result[-1] if result else ""
        if token in ("\\=", "\\:", "\\~"):
            token = token[1]
        elif token.startswith("\\n") and token not in commands:
            token = "\n" + token[2:]
        elif token == "\\{" and braces_escaped:
            command = before[1:].isalpha() and not BEFORE_A_SET.fullmatch(before)
            groups.append(command or before in ("^", "_", "}", "]"))
            token = "{" if groups[-1] else token
        elif token == "\\}" and groups and groups.pop():
            token = "}"
        result.append(token)
    return "".join(result)
