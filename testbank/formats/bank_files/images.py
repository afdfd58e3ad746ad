"""Loads the pictures in a bank folder's images/."""

import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from testbank.content import IMAGE_LINK, Content, Entry
from testbank.errors import Invalid
from testbank.formats.files.images import prepare_image
from testbank.formats.files.limits import MAX_IMAGE_MB, MB


def load_images(folder: Path, entries: Sequence[Entry]) -> tuple[list[Entry], dict[str, bytes]]:
    """Return the entries, relinked to their pictures' stored names, and those pictures.

    A picture that cannot be used gives a warning on each question that shows it. One that is absent is left
    for typesetting to report, since the course may have it already.
    """
    images, stored_as, faults = {}, {}, {}
    shown = [entry.content.image_names for entry in entries]
    for name in set().union(*shown):
        try:
            with (folder / "images" / name).open("rb") as file:
                stored_as[name], data = prepare_image(file.read(MAX_IMAGE_MB * MB + 1))
            images[stored_as[name]] = data
        except FileNotFoundError:
            continue
        except OSError as error:
            faults[name] = f"images/{name} cannot be read: {error.strerror}."
        except Invalid as error:
            faults[name] = f"images/{name}: {error}"

    def relinked(entry: Entry, names: set[str]) -> Entry:
        written = json.dumps(entry.content.to_dict(), ensure_ascii=False)
        written = IMAGE_LINK.sub(lambda link: f"](images/{stored_as.get(link[1], link[1])})", written)
        warnings = (*entry.warnings, *(faults[name] for name in sorted(names) if name in faults))
        return replace(entry, content=Content.from_dict(json.loads(written)), warnings=warnings)

    pairs = zip(entries, shown, strict=True)
    return [relinked(entry, names) if names else entry for entry, names in pairs], images
