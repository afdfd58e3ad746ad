"""Every file of the reference data's faults gives the result that its list expects."""

import json

from testbank.errors import Invalid
from testbank.formats.detect import read_file


def compare(entry, expected):
    content = entry.content
    stem = "\n".join([content.passage.text if content.passage else "", content.text])
    stem += "\n".join(part.text for part in content.parts)
    found = {
        "type": content.type,
        "answer": content.answer,
        "choices": len(content.choices),
        "correct": [place for place, choice in enumerate(content.choices) if choice.correct],
    }
    wrong = [f"{name} is {value!r}" for name, value in found.items() if expected.get(name, value) != value]
    assert expected.keys() <= {*found, "index", "stem_has", "stem_lacks"}
    if expected.get("stem_has", "") not in stem or expected.get("stem_lacks", "\0") in stem:
        wrong.append(f"the stem is {stem!r}")
    return wrong


def find_faults(path, fault):
    try:
        entries = read_file(path.read_bytes(), path.name).entries
    except Invalid as error:
        return [str(error)]
    if len(entries) != fault["questions"]:
        return [f"{len(entries)} questions"]
    may_warn = "A warning on both questions will do" in fault.get("note", "")
    if may_warn and all(entries[expected["index"]].warnings for expected in fault["expect"]):
        return []
    return [wrong for expected in fault["expect"] for wrong in compare(entries[expected["index"]], expected)]


def test_a_guessed_code_page_is_named(shared):
    reading = read_file((shared / "faults/gbk-aiken.txt").read_bytes(), "gbk-aiken.txt")
    assert reading.encoding
    assert reading.notes[0].startswith("gbk-aiken.txt: ")


def test_every_known_fault_is_mended(shared):
    faults = json.loads((shared / "faults/faults.json").read_text())
    found = {fault["file"]: find_faults(shared / "faults" / fault["file"], fault) for fault in faults}
    assert found
    assert [f"{name}: {wrong}" for name, wrong in found.items() if wrong] == []
