"""Parses untrusted XML: no entities, nothing fetched, bounded depth, and any ordinary encoding."""

import codecs
import re
from collections.abc import Callable
from contextlib import suppress
from html.entities import html5
from typing import IO
from xml.etree.ElementTree import Element, ParseError, fromstring
from xml.parsers import expat

from testbank.errors import Invalid
from testbank.formats.files.decoding import decode_text
from testbank.formats.files.limits import MAX_XML_DEPTH, MAX_XML_ELEMENTS, MB, OverLimit

NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_START = re.compile(
    rb"<(?:\?(?!php)[A-Za-z]|!--|!DOCTYPE|(?:\w+:)?(?:quiz|questestinterop|assessment\w+|manifest)[\s>/])"
)
_COMMENTS_THEN_TEXT = re.compile(rb"(?><!--.*?-->\s*)++[^<]", re.DOTALL)
_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*>")
_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding=["']([\w-]{1,30})""")
_CONTROL = re.compile("[\x01-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_AMPERSAND = re.compile(r"<!\[CDATA\[.*?(?:\]\]>|\Z)|&(#?\w{1,32};)?", re.DOTALL)
_CONTROL_REFERENCE = re.compile(
    r"#(?:0*(?:[0-8]|1[124-9]|2\d|3[01])|x0*(?:[0-8bcef]|1[\da-f]));", re.IGNORECASE
)


class _RootReached(Exception):
    pass


def looks_like_xml(data: bytes) -> bool:
    """Whether the bytes begin with an XML declaration, a comment or the root tag of a known format.

    A comment with plain text after it begins a Markdown file.
    """
    head = _head(data)
    return bool(_START.match(head)) and not _COMMENTS_THEN_TEXT.match(head)


def parse_xml(data: bytes, name: str, choose_page: Callable[[bytes], str] | None = None) -> Element:
    """Return the root element. Tags lose their namespaces; attributes keep theirs."""
    text = _CONTROL.sub(" ", _decode(data, name, choose_page))
    if declaration := _DECLARATION.match(text):
        text = "\n" * declaration[0].count("\n") + text[declaration.end() :]
    if text.count("<") - text.count("</") > MAX_XML_ELEMENTS:
        raise OverLimit(f"{name}: The XML has more than {MAX_XML_ELEMENTS:,} elements, which is the limit.")
    try:
        _check_prologue(text, name)
        try:
            root = fromstring(text)
        except ParseError:
            root = fromstring(_AMPERSAND.sub(_mend_ampersand, text))
    except (ParseError, expat.ExpatError) as error:
        cause, _, place = str(error).rpartition(": ")
        raise Invalid(
            f"{name}, {place}: The XML is broken or cut short ({cause}). Mend it there, or export it again."
        ) from None
    level = [root]
    for _depth in range(MAX_XML_DEPTH):
        for element in level:
            if element.tag[0] == "{":
                element.tag = element.tag.rpartition("}")[2]
        if not (level := [child for element in level for child in element]):
            return root
    raise _make_too_deep_error(name)


def check_office_xml(file: IO[bytes], name: str) -> None:
    """Refuse a part of a Word or Excel file that would overwhelm the library that reads it."""
    depth = 0

    def start(tag: str, attributes: object) -> None:
        nonlocal depth
        depth += 1
        if depth > MAX_XML_DEPTH:
            raise _make_too_deep_error(name)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1

    parser = _make_guarded_parser(name)
    parser.StartElementHandler, parser.EndElementHandler = start, end
    # A part that is not XML, such as a picture, ends the check at its first bytes.
    with suppress(expat.ExpatError, ValueError, LookupError):
        while chunk := file.read(MB):
            parser.Parse(chunk)


def _check_prologue(text: str, name: str) -> None:
    """Refuse entities. They can be declared only before the root, so the fast parser is safe after it."""

    def stop(tag: str, attributes: object) -> None:
        raise _RootReached

    parser = _make_guarded_parser(name)
    parser.StartElementHandler = stop
    with suppress(_RootReached):
        parser.Parse(text, True)


def _make_guarded_parser(name: str) -> expat.XMLParserType:
    def refuse_entity(*declaration: object) -> None:
        raise OverLimit(
            f"{name}: The XML declares entities, which can hide a bomb or read other files, so it is "
            "refused. Remove its DOCTYPE."
        )

    def refuse_default(element: str, attribute: str, kind: str, default: str | None, required: int) -> None:
        if default:  # copied to every such element, so it multiplies as an entity does
            refuse_entity()

    parser = expat.ParserCreate()
    parser.EntityDeclHandler, parser.AttlistDeclHandler = refuse_entity, refuse_default
    return parser


def _make_too_deep_error(name: str) -> OverLimit:
    return OverLimit(f"{name}: The XML is nested more than {MAX_XML_DEPTH} deep, which is the limit.")


def _head(data: bytes) -> bytes:
    return data[:4096].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe\x84\x31\x95\x33 \t\r\n")


def _decode(data: bytes, name: str, choose_page: Callable[[bytes], str] | None) -> str:
    """Return the text. Sound UTF-8 overrules the declaration, which editors leave when they re-encode."""
    if declared := _ENCODING.match(data):
        with suppress(UnicodeError):
            return data.decode().rstrip("\0\x1a")
        with suppress(LookupError, UnicodeError):
            encoding = codecs.lookup(declared[1].decode()).name
            wider = {"iso8859-1": "cp1252", "gb2312": "gb18030", "gbk": "gb18030", "shift_jis": "cp932"}
            if not encoding.startswith(("utf", "unicode", "raw", "puny", "idna")):
                return data.decode(wider.get(encoding, encoding))
    return decode_text(data, name, choose_page)


def _mend_ampersand(found: re.Match[str]) -> str:
    """Return valid XML for an HTML entity or a bare ampersand, which hand-written files hold."""
    reference = found[1] or ""
    if found[0][0] == "<":
        return found[0]
    if reference.startswith("#"):
        return " " if _CONTROL_REFERENCE.fullmatch(reference) else found[0]
    if reference in html5:
        return "".join(f"&#{ord(character)};" for character in html5[reference])
    return f"&amp;{reference}"
