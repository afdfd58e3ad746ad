"""Reads an RTF file's pictures and equations."""

import re
import struct
from collections.abc import Callable
from xml.etree.ElementTree import Element, SubElement

from testbank.formats.office.pictures import Shown
from testbank.formats.rtf.syntax import Group

_MATH_STYLES = {0: "p", 1: "b", 2: "i", 3: "bi"}
_MATH_SCRIPTS = {1: "script", 2: "fraktur", 3: "double-struck"}


def read_picture(group: Group) -> Shown:
    """Return the picture in a `\\pict` group."""
    numbers, digits = group.numbers, re.sub(rb"[^0-9A-Fa-f]+", b"", group.text)
    data = bytes.fromhex(digits[: len(digits) // 2 * 2].decode())
    if "dibitmap" in numbers and len(data) > 40:  # a BMP file without its first header
        data = b"BM" + struct.pack("<III", len(data) + 14, 0, 0) + data
    sizes = [numbers.get(f"pic{side}goal", 0) for side in "wh"]
    width, height = (
        size / 20 * numbers.get(f"picscale{axis}", 100) / 100 for size, axis in zip(sizes, "xy", strict=True)
    )
    crop = (numbers.get(f"piccrop{side}", 0) / sizes[at % 2] for at, side in enumerate("ltrb") if all(sizes))
    return Shown(data or None, width, height, tuple(crop))


def read_shape_settings(shape: Group) -> dict[str, Group]:
    """Return the value of each of a shape's settings, by its name."""
    return {
        name.text.decode("latin-1").strip(): value
        for setting in shape.find_groups("sp", "shptxt", "shprslt")
        if setting.name == "sp"
        for name, value in zip(setting.find_groups("sn"), setting.find_groups("sv"), strict=False)
    }


def build_equation(group: Group, parent: Element, read_text: Callable[[Group], str]) -> None:
    """Add the group's mathematics to `parent` as Word's XML, whose tags RTF writes with an "m" in front."""
    for inner in (each for each in group if isinstance(each, Group)):
        numbers = inner.numbers
        if "mr" in numbers:
            run = SubElement(parent, "r")
            settings = SubElement(run, "rPr")
            SubElement(settings, "sty", val=_MATH_STYLES.get(numbers.get("msty", 2), "i"))
            SubElement(settings, "scr", val=_MATH_SCRIPTS.get(numbers.get("mscr", 0), ""))
            SubElement(settings, "nor", val=str(int("mnor" in numbers or any(inner.find_groups("mnor")))))
            SubElement(run, "t").text = read_text(inner)
        elif inner.name == "mmathPict":
            continue
        elif not inner.name.startswith("m"):
            build_equation(inner, parent, read_text)
        elif parent.tag.endswith("Pr"):
            SubElement(parent, inner.name[1:], val=read_text(inner).strip())
        else:
            build_equation(inner, SubElement(parent, inner.name[1:]), read_text)
