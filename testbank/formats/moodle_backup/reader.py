"""Reads the question bank in a Moodle backup. Nothing about its users is opened."""

from collections.abc import Callable, Iterator
from functools import cache
from urllib.parse import unquote
from xml.etree.ElementTree import Element, SubElement

from testbank.errors import Invalid
from testbank.formats.files.archives import Archive
from testbank.formats.files.limits import check_question_count
from testbank.formats.files.source import Source
from testbank.formats.files.tarballs import GZIP, Tarball
from testbank.formats.files.xml_files import parse_xml
from testbank.formats.moodle_backup.bank import BankQuestion, find_quiz_order, list_questions, read_value
from testbank.formats.moodle_backup.translation import OWN_FILES, translate_question
from testbank.formats.moodle_xml.reader import read_questions
from testbank.formats.reading import Reading

_MANIFEST = "moodle_backup.xml"


def recognise(source: Source) -> float:
    """Return 1 for a zip with a backup's manifest, and for a gzip file, which no other format is."""
    return float(source.data.startswith(GZIP) or bool(source.archive and _MANIFEST in source.archive.names))


def read(source: Source) -> Reading:
    """Return the latest version of each question: first those in quizzes, in their order, then the rest."""
    archive = source.archive or Tarball(source.data, source.name)
    if _MANIFEST not in archive.names:
        raise Invalid(f"{source.name}: The archive is no Moodle backup. Unpack it and import what is inside.")
    root = parse_xml(archive.read("questions.xml"), f"{source.name}, questions.xml")
    order = find_quiz_order(archive, source.name)
    listed = [one for one in list_questions(root) if read_value(one.element, "qtype") != "random"]
    kept = [one for one in listed if not one.is_hidden or one.reference in order]
    check_question_count(len(kept), source.name)
    kept.sort(key=lambda one: order.get(one.reference, len(order)))
    reading = Reading("moodle-backup")
    read_questions(_translate(kept, root), reading, source.name, _make_image_finder(archive, source.name))
    if hidden := len(listed) - len(kept):
        reading.notes.append(f"Questions that were deleted in Moodle were left out ({hidden:,}).")
    if not listed:
        reading.notes.append(
            "The backup holds no questions. Make it again with “Include question bank” ticked."
        )
    return reading


def _translate(questions: list[BankQuestion], root: Element) -> Iterator[Element]:
    by_id = {one.get("id", ""): one for one in root.iterfind(".//questions/question")}
    for question in questions:
        heading = Element("question", type="category")
        SubElement(heading, "category").text = "/".join(name.replace("/", "//") for name in question.category)
        yield heading
        yield translate_question(question, by_id)


def _make_image_finder(archive: Archive | Tarball, name: str) -> Callable[[str], bytes | None]:
    """Return a function that gives the picture at an address written by `translate_question`."""
    names, members = set(archive.names), {}
    for file in parse_xml(archive.read("files.xml"), f"{name}, files.xml") if "files.xml" in names else ():
        component, area, digest = (read_value(file, tag) for tag in ("component", "filearea", "contenthash"))
        if component.startswith(("question", "qtype_")) or area == "legacy":
            path = read_value(file, "filepath") + read_value(file, "filename")
            members[f"{OWN_FILES}{area}/{read_value(file, 'itemid')}{path}"] = f"files/{digest[:2]}/{digest}"
    read_member = cache(archive.read)

    def find_image(address: str) -> bytes | None:
        member = members.get(unquote(address.partition("?")[0])) or members.get(address, "")
        return read_member(member) if member in names else None

    return find_image
