import pytest

from testbank.errors import Invalid
from testbank.formats.files.xml_files import parse_xml


@pytest.mark.parametrize(
    ("declared", "saved"),
    [("UTF-8", "utf-8-sig"), ("UTF-8", "utf-16"), ("UTF-16", "utf-8"), ("GB2312", "gbk"), ("GBK", "utf-8")],
)
def test_any_ordinary_encoding_is_read_whatever_is_declared(declared, saved):
    text = (
        f'\n<?xml version="1.0" encoding="{declared}"?><!DOCTYPE a SYSTEM "a.dtd"><a xmlns="urn:a">数学</a>'
    )
    root = parse_xml(text.encode(saved), "a.xml")
    assert (root.tag, root.text) == ("a", "数学")


def test_html_entities_and_bare_ampersands_are_mended_outside_cdata():
    assert parse_xml(b"<a>&eacute; & &lt;<![CDATA[&eacute;]]></a>", "a.xml").text == "é & <&eacute;"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b'<!DOCTYPE a [<!ENTITY b "c"><!ENTITY d "&b;&b;">]><a>&d;</a>', "declares entities"),
        (b'<!DOCTYPE a [<!ENTITY b SYSTEM "other.txt">]><a>&b;</a>', "declares entities"),
        (b"<a>" * 5000 + b"</a>" * 5000, "nested more than"),
        (b"<a>\n<b></a>", "a.xml, line 2.*mismatched tag"),
    ],
    ids=["bomb", "external", "deep", "broken"],
)
def test_bad_xml_is_refused_with_the_cause(data, cause):
    with pytest.raises(Invalid, match=cause):
        parse_xml(data, "a.xml")
