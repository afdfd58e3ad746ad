"""What a downloaded file says, apart from its looks, for comparing it with the file of an earlier release."""

import io
import re
import zipfile
from xml.etree import ElementTree

from pypdf import PdfReader

KEY_ATTRIBUTES = ("fraction", "ident", "respident", "type")  # where Moodle and Canvas keep the right answers
LATEX_MARKUP = re.compile(r"(?<!\\)%.*|\\(?:begin|end)\{[\w*]+\}|\\[a-zA-Z]+|[{}]")


def read_document(path, data):
    """Return the words of a file, by the ending of the path that it was downloaded from."""
    name = path.partition("?")[0]
    if name.endswith(".pdf"):
        return _join(page.extract_text() for page in PdfReader(io.BytesIO(data)).pages)
    if name.endswith(".xml"):
        return _read_xml(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if name.endswith(".docx"):
            return _read_word(archive.read("word/document.xml"))
        readers = {"tex": _read_latex, "xml": _read_xml}
        members = [(member, member.rpartition(".")[2]) for member in sorted(archive.namelist())]
        return " ".join(readers[end](archive.read(member)) for member, end in members if end in readers)


def _read_word(data):
    paragraphs = ElementTree.fromstring(data).iterfind(".//{*}p")
    return _join("".join(run.text or "" for run in each.iterfind(".//{*}t")) for each in paragraphs)


def _read_latex(data):
    return _join([LATEX_MARKUP.sub(" ", data.decode().partition(r"\begin{document}")[2])])


def _read_xml(data):
    return _join(
        words
        for element in ElementTree.fromstring(data).iter()
        for words in (*(element.get(name, "") for name in KEY_ATTRIBUTES), element.text or "")
    )


def _join(texts):
    return " ".join(" ".join(texts).split())
