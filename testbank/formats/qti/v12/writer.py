"""Writes a zip for Canvas's "QTI .zip file" import."""

import hashlib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import groupby
from xml.etree.ElementTree import Element, tostring

from testbank.content import Entry, TopicEntry
from testbank.formats.files.xml_files import NOT_XML
from testbank.formats.qti.v12.item_writer import ItemWriter, add_element, add_metadata
from testbank.formats.qti.v12.material import UNIT_MARK
from testbank.formats.reading import Skipped, Written
from testbank.zips import pack


def write(
    entries: Sequence[Entry], topics: Sequence[TopicEntry], images: Mapping[str, bytes], title: str
) -> Written:
    """Return the questions as one quiz, with a group for each run of one topic, named with its unit."""
    # Canvas overwrites what it has imported under the same identifier, so other questions get another.
    prints = "".join(entry.content.fingerprint for entry in entries)
    ident = "g" + hashlib.sha256(f"{title!a}{prints}".encode()).hexdigest()[:32]
    root = Element("questestinterop", xmlns="http://www.imsglobal.org/xsd/ims_qtiasiv1p2")
    quiz = add_element(root, "assessment", ident=ident, title=title)
    add_metadata(quiz, {"cc_maxattempts": "1"})
    top = add_element(quiz, "section", ident="root_section")

    skipped, sound = [], []
    for position, entry in enumerate(entries, 1):
        where = entry.where or entry.id or f"Question {position}"
        if problems := entry.content.problems():
            skipped.append(Skipped(where, " ".join(problems.values())))
        else:
            sound.append((position, where, entry))

    names = {topic.id: topic.name for topic in topics}
    units = {topic.id: topic.unit for topic in topics}
    affected = defaultdict(list)
    for (topic, points), grouped in groupby(
        sound, lambda each: (each[2].labels.topics[:1], each[2].labels.points)
    ):
        run = list(grouped)
        section, unit = top, ""
        if topic:
            unit, name = units.get(topic[0], ""), names.get(topic[0], topic[0])
            name = f"{unit}{UNIT_MARK}{name}" if unit else name
            section = _add_group(top, f"{ident}_g{run[0][0]}", name, len(run), points)
        for position, where, entry in run:
            writer = ItemWriter(entry, f"{ident}_{position}")
            section.append(writer.write_item(unit))
            for loss in dict.fromkeys((*writer.losses, *_list_other_losses(entry, images))):
                affected[loss].append(where)

    used = sorted({name for *_, entry in sound for name in entry.content.image_names if name in images})
    files = {
        "imsmanifest.xml": _encode_xml(_build_manifest(ident, used)),
        f"{ident}/{ident}.xml": _encode_xml(root),
        f"{ident}/assessment_meta.xml": _encode_xml(_build_settings(ident, title)),
        **{f"images/{name}": images[name] for name in used},
    }
    return Written(
        pack(files), skipped, [f"{loss} ({_list_first_few(places)})" for loss, places in affected.items()]
    )


def _list_other_losses(entry: Entry, images: Mapping[str, bytes]) -> list[str]:
    labels, content = entry.labels, entry.content
    losses = {
        "Canvas has no place for the Bloom level, steps, minutes, source or further topics.": (
            labels.bloom or labels.steps or labels.minutes or labels.source or labels.topics[1:]
        ),
        "Canvas does not show the rating, though the file holds it.": labels.rating,
        "An estimated topic names its group as a confirmed one does.": "topics" in labels.estimated,
        "An image is missing from the bank.": any(name not in images for name in content.image_names),
        "Control characters are left out.": any(map(NOT_XML.search, content.texts())),
    }
    return [loss for loss, applies in losses.items() if applies]


def _list_first_few(places: Sequence[str]) -> str:
    return "; ".join(places[:5]) + (f" and {len(places) - 5:,} more" if len(places) > 5 else "")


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
