"""Writes a zip for Canvas's "QTI .zip file" import."""

import hashlib
import re
from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import NamedTuple
from xml.etree.ElementTree import Element, tostring

from testbank.content import Entry, Passage, TopicEntry
from testbank.errors import Invalid
from testbank.formats.common.site_export import Losses, gather_by_passage, name_passage, to_name
from testbank.formats.files.xml_files import NOT_XML
from testbank.formats.qti.v12.item_writer import (
    KEEP_ORDER,
    ItemWriter,
    add_element,
    add_metadata,
    write_text_item,
)
from testbank.formats.qti.v12.material import UNIT_MARK
from testbank.formats.reading import Skipped, Written
from testbank.zips import pack

_IDENT = re.compile(r"\w[\w.-]{0,99}", re.ASCII)  # Canvas names a file after each item


class _Item(NamedTuple):
    element: Element
    group: str = ""  # the name of its group, or empty outside any
    points: float | None = None


class _QuizWriter:
    """Writes a quiz's items, and collects what they could not hold."""

    def __init__(self, ident: str, topics: Sequence[TopicEntry], images: Mapping[str, bytes]) -> None:
        self.ident = ident
        self.topics = {topic.id: topic for topic in topics}
        self.skipped: list[Skipped] = []
        self.losses = Losses(images, named_in_full=[KEEP_ORDER])
        self.image_names: set[str] = set()
        self.passage_idents: set[str] = set()

    def write_items(self, passage: Passage | None, group: Sequence[tuple[int, Entry]]) -> list[_Item]:
        """Return the items of a lone question, or of a passage and its questions."""
        items, text_item = [], None
        for number, entry in group:
            try:
                if passage and text_item is None:
                    text_item = write_text_item(passage.text, self._choose_ident(passage, number), "")
                items.append(self._write_question(entry, number))
            except Invalid as error:
                self.skipped.append(Skipped(entry.where or entry.id or f"Question {number}", str(error)))
        if passage and text_item is not None and items:
            text_item.set("title", name_passage(passage, len(items)))
            return [_Item(text_item), *(_Item(item.element) for item in items)]  # a group is drawn at random
        return items

    def _choose_ident(self, passage: Passage, number: int) -> str:
        if not _IDENT.fullmatch(passage.id) or passage.id.lower() in self.passage_idents:
            return f"{self.ident}_p{number}"
        self.passage_idents.add(passage.id.lower())
        return passage.id

    def _write_question(self, entry: Entry, number: int) -> _Item:
        main = next(iter(entry.labels.topics), "")
        topic = self.topics.get(main, TopicEntry(main, main))
        writer = ItemWriter(entry, f"{self.ident}_{number}")
        element = writer.write_item(topic.unit)
        self.losses.add(entry, number, (*writer.losses, *_list_lost_labels(entry)))
        self.image_names |= entry.content.image_names
        name = f"{topic.unit}{UNIT_MARK}{topic.name}" if topic.unit else topic.name
        return _Item(element, to_name(name), writer.points)


def write(
    entries: Sequence[Entry], topics: Sequence[TopicEntry], images: Mapping[str, bytes], title: str
) -> Written:
    """Return the questions as one quiz, with a group for each run of one topic, named with its unit."""
    # Canvas overwrites what it has imported under the same identifier, so other questions get another.
    prints = "".join(entry.content.fingerprint for entry in entries)
    ident = "g" + hashlib.sha256(f"{title!a}{prints}".encode()).hexdigest()[:32]
    title = to_name(title) or "Quiz"
    root = Element("questestinterop", xmlns="http://www.imsglobal.org/xsd/ims_qtiasiv1p2")
    quiz = add_element(root, "assessment", ident=ident, title=title)
    add_metadata(quiz, {"cc_maxattempts": "1"})
    top = add_element(quiz, "section", ident="root_section")

    writer = _QuizWriter(ident, topics, images)
    items = [item for each in gather_by_passage(entries) for item in writer.write_items(*each)]
    for number, ((name, points), run) in enumerate(groupby(items, lambda item: (item.group, item.points)), 1):
        elements = [item.element for item in run]
        section = _add_group(top, f"{ident}_g{number}", name, len(elements), points) if name else top
        section.extend(elements)

    used = sorted(name for name in writer.image_names if name in images)
    files = {
        "imsmanifest.xml": _encode_xml(_build_manifest(ident, used)),
        f"{ident}/{ident}.xml": _encode_xml(root),
        f"{ident}/assessment_meta.xml": _encode_xml(_build_settings(ident, title)),
        **{f"images/{name}": images[name] for name in used},
    }
    return Written(pack(files), writer.skipped, writer.losses.describe())


def _list_lost_labels(entry: Entry) -> list[str]:
    labels, passage = entry.labels, entry.content.passage
    losses = {
        "Canvas has no place for the Bloom level, steps, minutes, source or further topics": (
            labels.bloom or labels.steps or labels.minutes or labels.source or labels.topics[1:]
        ),
        "Canvas does not show the rating, though the file holds it": labels.rating,
        "An estimated topic names its group as a confirmed one does": (
            "topics" in labels.estimated and not passage
        ),
        "A passage is a text item just before its questions, which are in no topic's group. "
        "Keep them together, and show the quiz on one page": passage,
    }
    return [loss for loss, applies in losses.items() if applies]


def _add_group(parent: Element, ident: str, title: str, size: int, points: float | None) -> Element:
    section = add_element(parent, "section", ident=ident, title=title)
    selection = add_element(section, "selection_ordering/selection")
    add_element(selection, "selection_number", str(size))
    if points is not None:
        add_element(selection, "selection_extension/points_per_item", str(points))
    return section


def _build_manifest(ident: str, images: Sequence[str]) -> Element:
    namespace = "http://www.imsglobal.org/xsd/imsccv1p1/imscp_v1p1"
    manifest = Element("manifest", identifier=f"{ident}_manifest", xmlns=namespace)
    about = add_element(manifest, "metadata")
    add_element(about, "schema", "IMS Content")
    add_element(about, "schemaversion", "1.1.3")
    add_element(manifest, "organizations")
    resources = add_element(manifest, "resources")
    quiz = add_element(resources, "resource", identifier=ident, type="imsqti_xmlv1p2")
    add_element(quiz, "file", href=f"{ident}/{ident}.xml")
    add_element(quiz, "dependency", identifierref=f"{ident}_meta")
    others = [
        (
            "meta",
            "associatedcontent/imscc_xmlv1p1/learning-application-resource",
            f"{ident}/assessment_meta.xml",
        )
    ]
    others += [(f"image{n}", "webcontent", f"images/{name}") for n, name in enumerate(images, 1)]
    for suffix, kind, path in others:
        add_element(
            add_element(resources, "resource", identifier=f"{ident}_{suffix}", type=kind, href=path),
            "file",
            href=path,
        )
    return manifest


def _build_settings(ident: str, title: str) -> Element:
    quiz = Element("quiz", identifier=ident, xmlns="http://canvas.instructure.com/xsd/cccv1p0")
    settings = {"title": title, "shuffle_answers": "false", "quiz_type": "assignment", "available": "false"}
    for name, value in settings.items():
        add_element(quiz, name, value)
    return quiz


def _encode_xml(root: Element) -> bytes:
    return ('<?xml version="1.0" encoding="UTF-8"?>\n' + NOT_XML.sub("", tostring(root, "unicode"))).encode()
