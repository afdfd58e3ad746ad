"""Writes small Word documents."""

from testbank.formats.detect import read_file
from testbank.formats.files.archives import Archive
from testbank.formats.word.document import WordFile
from testbank.zips import pack

NUMBERING = """<w:numbering xmlns:w="w"><w:abstractNum w:abstractNumId="0">
<w:lvl w:ilvl="0"><w:start w:val="1"/><w:numFmt w:val="decimal"/><w:lvlText w:val="%1."/></w:lvl>
<w:lvl w:ilvl="1"><w:start w:val="1"/><w:numFmt w:val="upperLetter"/><w:lvlText w:val="%2)"/></w:lvl>
</w:abstractNum><w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num></w:numbering>"""


def run(text, look=""):
    return f"<w:r><w:rPr>{look}</w:rPr><w:t>{text}</w:t></w:r>"


def paragraph(inside, level=None, settings=""):
    if level is not None:
        settings += f'<w:numPr><w:ilvl w:val="{level}"/><w:numId w:val="1"/></w:numPr>'
    return f"<w:p><w:pPr>{settings}</w:pPr>{inside if inside.startswith('<') else run(inside)}</w:p>"


def table(*rows):
    cells = ("".join(f"<w:tc>{paragraph(cell)}</w:tc>" for cell in row) for row in rows)
    return "<w:tbl>" + "".join(f"<w:tr>{row}</w:tr>" for row in cells) + "</w:tbl>"


def write(*blocks, files=None):
    spaces = " ".join(f'xmlns:{prefix}="{prefix}"' for prefix in ("w", "m", "o", "r", "a", "v", "wp"))
    body = f"<w:document {spaces}><w:body>{''.join(blocks)}</w:body></w:document>"
    parts = {"word/document.xml": body, "word/numbering.xml": NUMBERING} | (files or {})
    return pack({name: part.encode() if isinstance(part, str) else part for name, part in parts.items()})


def read(*blocks, files=None):
    return read_file(write(*blocks, files=files), "e.docx")


def read_blocks(*blocks, files=None):
    return WordFile(Archive(write(*blocks, files=files)), "e.docx").to_document().blocks


def link(data, part="document"):
    links = '<Relationships><Relationship Id="p" Target="media/p"/></Relationships>'
    return {f"word/_rels/{part}.xml.rels": links, "word/media/p": data}


def choices(entry):
    return [(choice.text, choice.correct) for choice in entry.content.choices]
