"""Every real file against its manifest. Each format's own tests check the spot facts."""

import json
import random
from collections import Counter
from contextlib import suppress

from testbank.content import TYPES
from testbank.errors import Invalid
from testbank.formats.detect import read_file
from testbank.formats.files.archives import Archive
from testbank.zips import pack


def corpus(shared):
    for record in json.loads((shared / "corpus/manifest.json").read_text(encoding="utf-8")):
        yield record, (shared / "corpus" / record["file"]).read_bytes()


def mismatch(record, data):
    try:
        reading = read_file(data, "upload")
    except Invalid as error:
        return "" if record.get("invalid") and not record["questions"] else str(error)
    found = Counter(entry.content.type for entry in reading.entries)
    if reading.format != record["format"]:
        return f"read as {reading.format}"
    # For a file broken on purpose, the manifest may not count the broken questions. Some must be reported.
    uncounted = record.get("invalid") and record["questions"]
    rejected = record.get("rejected", max(len(reading.skipped), 1) if uncounted else 0)
    if found.total() + len(reading.skipped) != record["questions"] + rejected:
        return f"{found.total()} read and {len(reading.skipped)} reported"
    if missing := Counter({kind: count for kind, count in record["types"].items() if kind in TYPES}) - found:
        return f"lacks {dict(missing)}"
    return f"{found.total()} read" if found.total() > record["questions"] else ""


def test_every_file_matches_the_manifest(shared):
    found = {record["file"]: mismatch(record, data) for record, data in corpus(shared)}
    assert found
    assert {name: problem for name, problem in found.items() if problem} == {}


def mangled(data, chance):
    if data.startswith(b"PK") and chance.random() < 0.7:
        archive = Archive(data)
        victim = chance.choice(archive.names)
        files = {name: archive.read(name) for name in archive.names}
        return pack(files | {victim: mangled(files[victim], chance)})
    start = chance.randrange(len(data) + 1)
    end = start + chance.randrange(40)
    junk = chance.choice(
        [b"", chance.randbytes(3), data[start:end] * 3, b"<", b"{", b'"', b"\t", b"\\", b"\n"]
    )
    return data[:start] + junk + (data[end:] if chance.random() < 0.9 else b"")


def test_a_mangled_file_is_read_soundly_or_refused(shared):
    chance, read = random.Random(4), 0
    for _, data in corpus(shared):
        for _ in range(6 if len(data) < 100_000 else 1):
            with suppress(Invalid):
                reading = read_file(mangled(data, chance), "upload")
                assert not any(entry.content.problems() for entry in reading.entries)
                assert reading.entries or reading.skipped or reading.notes or reading.topics
                read += 1
    assert read > 50
