"""The files that a user names on the command line."""

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from testbank.errors import Invalid
from testbank.formats.files.decoding import decode_text
from testbank.formats.files.limits import MAX_FILE_MB, MB

MAX_JSON_MB = 10


def read_named_file(path: Path) -> tuple[bytes, str]:
    """Return a file's contents, up to just past the size limit, and its name for messages."""
    try:
        with path.open("rb") as file:
            return file.read(MAX_FILE_MB * MB + 1), path.name.encode(errors="replace").decode()
    except OSError as error:
        raise Invalid(f"{path} cannot be read: {error.strerror}.") from None


def read_json(path: Path) -> Any:
    """Read a JSON file. An error gives the line and column, and a field that is given twice is refused."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        for name, value in pairs:
            if name in fields:
                raise Invalid(f"{path}: The field “{name}” is given twice.")
            fields[name] = value
        return fields

    try:
        with path.open("rb") as file:
            data = file.read(MAX_JSON_MB * 2**20 + 1)
    except OSError as error:
        raise Invalid(f"{path} cannot be read: {error.strerror}.") from None
    if len(data) > MAX_JSON_MB * 2**20:
        raise Invalid(f"{path}: The file is larger than {MAX_JSON_MB} MB, which is the limit.")
    text = decode_text(data, str(path))
    if not text.strip():
        raise Invalid(f"{path}: The file is empty.")
    try:
        return json.loads(text, object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        found = text[error.pos : error.pos + 30].partition("\n")[0]
        raise Invalid(
            f"{path}, line {error.lineno}, column {error.colno}: This is not valid JSON "
            f"at {f'“{found}”' if found else 'the end of the line'}. "
            "Names need double quotes, and there can be no comment, and no comma after a last item."
        ) from None
    except (RecursionError, ValueError):
        raise Invalid(f"{path}: The JSON is nested too deeply, or holds a number that is too long.") from None


def check_destinations(paths: Sequence[Path]) -> None:
    """Refuse paths that plainly cannot be written, before any slow work is done."""
    if len({path.resolve() for path in paths}) < len(paths):
        raise Invalid("Give each file to be written a name of its own.")
    for path in paths:
        if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
            raise Invalid(f"{path} cannot be written: it is a folder.")
        if not os.path.isdir(path.parent):  # noqa: PTH112
            raise Invalid(f"{path} cannot be written: there is no folder {path.parent}.")


def write_file(path: Path, data: bytes) -> None:
    """Write a file, and raise `Invalid` with the cause if that fails."""
    try:
        path.write_bytes(data)
    except OSError as error:
        raise Invalid(f"{path} cannot be written: {error.strerror}.") from None
