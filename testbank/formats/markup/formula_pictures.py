"""Recovers the LaTeX behind a picture of a formula, where the picture carries it."""

import re
from urllib.parse import unquote, unquote_plus
from xml.etree.ElementTree import Element

from testbank.formats.markup.html_tree import parse_html
from testbank.formats.markup.mathml import to_latex

# WIRIS writes MathML with stand-ins for XML's own characters.
_WIRIS = str.maketrans("«»¨§`", "<>\"&'")
_FORMULA_CLASSES = {"equation_image", "texrender", "latex", "tex", "math", "mwe-math-fallback-image-inline"}
_IN_ADDRESS = re.compile(r"(?:codecogs\.com/[\w./]{1,30}|/(?:mimetex|mathtex)\.cgi)\?(.+)", re.DOTALL)
_IN_PARAMETER = re.compile(r"(?:cht=tx&(?:[^&]*&){0,5}chl|latex\.php\?latex|/render/math\?math)=([^&]+)")
_PICTURE_SETTINGS = re.compile(r"\\(?:dpi\{\d+\}|bg[_{]\w+\}?|fn[_{]\w+\}?|inline\b)")


def extract_latex(image: Element) -> str:
    """Return the LaTeX in an `img` element's attributes or address, or "" for any other picture."""
    address = image.get("src", "")
    if tex := image.get("data-equation-content") or image.get("data-latex"):
        return tex.strip()
    if mathml := image.get("data-mathml"):
        math = parse_html(mathml.translate(_WIRIS) if "«" in mathml else mathml).find(".//math")
        return "" if math is None else to_latex(math)
    if address.startswith("data:"):
        address = ""
    if "/equation_images/" in address:  # Canvas quotes it twice
        return unquote(unquote(address.partition("/equation_images/")[2].partition("?")[0])).strip()
    if found := _IN_ADDRESS.search(address):
        tex = unquote(found[1]).replace("&space;", " ").replace("&plus;", "+").replace("&hash;", "#")
        return _PICTURE_SETTINGS.sub("", tex).strip()
    if found := _IN_PARAMETER.search(address):
        return unquote_plus(found[1]).strip()
    if "/filter/tex/" in address or _FORMULA_CLASSES.intersection(image.get("class", "").split()):
        tex = (image.get("alt") or image.get("title") or "").removeprefix("LaTeX:").strip()
        return tex.strip("$ ") if tex.startswith("$") else tex
    return ""
