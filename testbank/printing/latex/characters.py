"""Escapes users' words, so that LaTeX prints them and does nothing else."""

import re
import unicodedata
from itertools import groupby


def _read_command_table(table: str) -> dict[str, str]:
    return {entry[0]: f"\\{entry[1:]}" for entry in table.split()}


GREEK = _read_command_table(
    "αalpha βbeta γgamma δdelta ϵepsilon εvarepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa λlambda μmu "
    "νnu ξxi πpi ϖvarpi ρrho ϱvarrho σsigma ςvarsigma τtau υupsilon ϕphi φvarphi χchi ψpsi ωomega ΓGamma "
    "ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega"
)
MATHS = {
    **GREEK,
    **_read_command_table(
        "±pm ∓mp ×times ÷div ·cdot ⋅cdot ∙bullet ∗ast ⋆star ∘circ ⊕oplus ⊖ominus ⊗otimes ⊙odot ∩cap ∪cup "
        "∧wedge ∨vee ∖setminus ¬neg ≤leq ≥geq ⩽leqslant ⩾geqslant ≠neq ≈approx ≡equiv ∼sim ≃simeq ≅cong "
        "∝propto ≪ll ≫gg ≺prec ≻succ ≮nless ≯ngtr ≰nleq ≱ngeq ∈in ∉notin ∋ni ⊂subset ⊃supset ⊆subseteq "
        "⊇supseteq ⊊subsetneq ⊈nsubseteq ⊥perp ∥parallel ∦nparallel ∣mid ∤nmid ⊢vdash ⊨models ⊤top "
        "→rightarrow ←leftarrow ↔leftrightarrow ⇒Rightarrow ⇐Leftarrow ⇔Leftrightarrow ↦mapsto ↑uparrow "
        "↓downarrow ↗nearrow ↘searrow ⟶longrightarrow ⟵longleftarrow ⟹Longrightarrow ⟺Longleftrightarrow "
        "⇌rightleftharpoons ∞infty ∂partial ∇nabla ∀forall ∃exists ∄nexists ∅varnothing ∠angle △triangle "
        "□square ■blacksquare ∴therefore ∵because ℓell ℏhbar ℵaleph ℜRe ℑIm ∑sum ∏prod ∫int ∬iint ∭iiint "
        "∮oint √surd ⋯cdots ⋮vdots ⋱ddots ⟨langle ⟩rangle ⌊lfloor ⌋rfloor ⌈lceil ⌉rceil ‖Vert ✓checkmark "
        "♠spadesuit ♣clubsuit ♡heartsuit ♢diamondsuit ♭flat ♯sharp ∆Delta \u2126Omega"
    ),
    **{sign: f"\\mathbb{{{name}}}" for sign, name in zip("ℕℤℚℝℂ", "NZQRC", strict=True)},
    **{"−": "-", "′": "{}'", "″": "{}''", "°": r"{}^{\circ}"},
}
_SPECIAL = {
    **{sign: f"\\{sign}" for sign in "#$%&_{}"},
    **{
        sign: f"{command}{{}}"
        for sign, command in _read_command_table(
            '\\textbackslash ^textasciicircum ~textasciitilde `textasciigrave "textquotedbl'
        ).items()
    },
    **{"\u00a0": "~", "\u2009": r"\,", "\u202f": r"\,", "\u2010": "-", "\u2011": "-", "\u2044": "/"},
}
# What both engines set in the main font.
_LATIN = re.compile("[ -~¡-ĥĨ-ķĹ-ľŁ-ňŊ-ťŨ-žȘ-ț–—‘’‚“”„†‡•…‰‹›€™]")
_LIGATURE = re.compile(r"([-',<>])(?=\1)")
_LONG_WORD = re.compile(r"[!-~]{24,}")
_FAMILIES = {"HIRAGANA": "CJK", "KATAKANA": "CJK", "IDEOGRAPHIC": "CJK", "FULLWIDTH": "CJK"}
_FAMILIES |= {"KATAKANA-HIRAGANA": "CJK", "HALFWIDTH": "CJK", "ARABIC-INDIC": "ARABIC", "EXTENDED": "ARABIC"}
_SERIF = ("Noto Serif", "DejaVu Serif", "Times New Roman")
_FONTS = {
    "Latin": _SERIF,
    "Greek": _SERIF,
    "Cyrillic": _SERIF,
    "Cjk": ("Noto Serif CJK SC", "Noto Sans CJK SC", "Songti SC", "SimSun"),
    "Hangul": ("Noto Serif CJK KR", "Noto Sans CJK KR", "AppleMyungjo", "Malgun Gothic"),
    "Arabic": ("Noto Naskh Arabic", "Amiri", "Times New Roman", "DejaVu Sans"),
    "Hebrew": ("Noto Serif Hebrew", "Times New Roman", "DejaVu Sans"),
    "Symbols": ("DejaVu Sans", "Segoe UI Symbol", "Apple Symbols"),
}
_SHAPED = {"Arabic", "Hebrew", "Devanagari", "Bengali", "Gujarati", "Gurmukhi", "Kannada", "Malayalam"}
_SHAPED |= {"Tamil", "Telugu", "Sinhala", "Thai", "Lao", "Khmer", "Myanmar", "Tibetan"}
_OTHERS = {"Armenian", "Georgian", "Ethiopic"}
_RIGHT_TO_LEFT = {"Arabic", "Hebrew"}
_SCRIPT_COMMAND = re.compile(r"\\in([A-Z][a-z]+)\{")


def escape_text(text: str) -> str:
    """Return LaTeX that prints the text. It is on one line, since a blank line would end a paragraph."""
    text = re.sub(r"[ \t\n\r\x85\u2028\u2029]+", " ", unicodedata.normalize("NFC", text))
    text = "".join(sign for sign in text if _is_visible(sign))
    text = _LONG_WORD.sub(lambda word: "\0".join(re.findall(".{1,8}", word[0])), text)
    runs = groupby(zip(_find_scripts(text), text, strict=True), key=lambda pair: pair[0])
    return "".join(_escape_run(script, "".join(sign for _, sign in pairs)) for script, pairs in runs)


def write_font_setup(body: str) -> str:
    """Define a command for each other script that `body` uses. Only XeLaTeX can typeset those."""
    lines = []
    for script in sorted(set(_SCRIPT_COMMAND.findall(body))):
        options = f"Script={script}" if script in _SHAPED else ""
        names = ", ".join(_FONTS.get(script, (f"Noto Serif {script}", f"Noto Sans {script}")))
        words = f"\\fontfor{script} #1"
        if script in _RIGHT_TO_LEFT:
            words = f"\\leavevmode\\beginR{words}\\endR"
        lines.append(f"\\firstfont{{\\fontfor{script}}}{{{options}}}{{{names}}}")
        lines.append(f"\\DeclareRobustCommand{{\\in{script}}}[1]{{{{{words}}}}}")
    return "\n".join(lines)


def _is_visible(sign: str) -> bool:
    """Tell whether to keep a character. Joiners are kept, since they shape Persian and Indic words."""
    hidden = unicodedata.category(sign) in ("Cc", "Cf", "Cs", "Cn") or "\ufe00" <= sign <= "\ufe0f"
    return not hidden or sign in "\u200c\u200d"


def _find_script(sign: str) -> str:
    """Return the name of a character's script, or "" if it needs no other font."""
    if sign == "\0" or _LATIN.match(sign) or sign in _SPECIAL or sign in MATHS or _write_as_maths(sign):
        return ""
    if sign.isspace() or sign in "\u200c\u200d":
        return ""
    first = unicodedata.name(sign, "?").split()[0]
    name = _FAMILIES.get(first, first).title()
    if name in _FONTS or name in _SHAPED or name in _OTHERS:
        return name
    if unicodedata.east_asian_width(sign) in "WF" and unicodedata.category(sign) != "So":
        return "Cjk"
    return "Latin" if unicodedata.category(sign)[0] in "LM" and sign < "\u2000" else "Symbols"


def _find_scripts(text: str) -> list[str]:
    """Return each character's script. Spaces and stops between two words of one script belong to it."""
    scripts = [_find_script(sign) for sign in text]
    for word in re.finditer("[\u0370-\u03ff\u1f00-\u1fff]{3,}", text):  # a lone Greek letter is maths
        scripts[word.start() : word.end()] = ["Greek"] * len(word[0])
    last = -1
    for index, script in enumerate(scripts):
        if script and last >= 0 and scripts[last] == script:
            between = text[last + 1 : index]
            if re.fullmatch("[ .,:!\u200c\u200d]*", between):
                scripts[last:index] = [script] * (index - last)
        last = index if script else last
    return scripts


def _escape_run(script: str, text: str) -> str:
    if script:
        return f"\\in{script}{{{text}}}"
    return _LIGATURE.sub(r"\1\\/", "".join(map(_escape_character, text)))


def _escape_character(sign: str) -> str:
    if sign in _SPECIAL:
        return _SPECIAL[sign]
    if _LATIN.match(sign):
        return sign
    if maths := MATHS.get(sign) or _write_as_maths(sign):
        return f"\\ensuremath{{{maths}}}"
    return r"\allowbreak{}" if sign == "\0" else " " * sign.isspace()


def _write_as_maths(sign: str) -> str:
    """Write a raised or lowered figure, or a fraction such as ⅓, as maths. Otherwise return ""."""
    kind, plain = unicodedata.decomposition(sign).partition(" ")[0], unicodedata.normalize("NFKC", sign)
    if not re.fullmatch(r"[\w+−=()\u2044]+", plain, re.ASCII):
        return ""
    plain = plain.replace("−", "-")
    if kind == "<fraction>":
        return "\\frac{{{}}}{{{}}}".format(*plain.split("\u2044"))
    return {"<super>": f"{{}}^{{{plain}}}", "<sub>": f"{{}}_{{{plain}}}"}.get(kind, "")
