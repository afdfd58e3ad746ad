"""Finds the difficulties that a package states apart from its items."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from xml.etree.ElementTree import Element

from testbank.errors import Invalid
from testbank.formats.common.xml_packages import XmlPackage
from testbank.formats.files.xml_files import parse_xml


class PackageDifficulties:
    """The difficulties in a manifest's learning object metadata (LOM), and in Blackboard's categories."""

    def __init__(self, package: XmlPackage) -> None:
        self._package = package

    @cached_property
    def by_file(self) -> dict[str, str]:
        """Each resource's difficulty, by the name of its file in the zip."""
        archive, found = self._package.source.archive, {}
        for name, manifest in self._parse_documents("manifest"):
            for resource in manifest.iter("resource"):
                if archive is None or (stated := resource.find("metadata//difficulty")) is None:
                    continue
                href = next((each.get("href", "") for each in resource.iter() if each.get("href")), "")
                if file := archive.find(href, name):
                    found[file] = "".join(next(stated.iter("value"), stated).itertext()).strip()
        return found

    @cached_property
    def by_blackboard_id(self) -> dict[str, str]:
        """Each question's level of difficulty, by the id that Blackboard gave the question."""
        levels = {
            category.get("id", ""): _read_field(category, "TITLE")
            for _, root in self._parse_documents("CATEGORIES")
            for category in root
            if _read_field(category, "TYPE").lower() == "level_of_difficulty"
        }
        found: dict[str, list[str]] = {}
        for _, root in self._parse_documents("ITEMCATEGORIES") if levels else ():
            for link in root:
                if level := levels.get(_read_field(link, "CATEGORYID")):
                    found.setdefault(_read_field(link, "QUESTIONID"), []).append(level)
        return {question: ", ".join(dict.fromkeys(given)) for question, given in found.items() if question}

    def _parse_documents(self, root_tag: str) -> Iterator[tuple[str, Element]]:
        for name, data in self._package.find_documents((root_tag,)):
            with suppress(Invalid):  # the questions can be read without it
                yield name, parse_xml(data, name)


def _read_field(element: Element, tag: str) -> str:
    """Return a child's value, which Blackboard writes as an attribute or as text."""
    child = element.find(tag)
    return "" if child is None else (child.get("value") or child.text or "").strip()
