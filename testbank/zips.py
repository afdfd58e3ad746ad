"""Writing zip files. They hold no dates, so the same files always give the same zip."""

from collections.abc import Mapping
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo


def pack(files: Mapping[str, bytes]) -> bytes:
    """Return a zip of these files, given by name."""
    buffer = BytesIO()
    with ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            add_file(archive, name, data)
    return buffer.getvalue()


def add_file(archive: ZipFile, name: str, data: bytes) -> None:
    """Add one compressed file to an open zip."""
    member = ZipInfo(name)
    member.external_attr = 0o644 << 16  # anyone may read it once unpacked
    archive.writestr(member, data, ZIP_DEFLATED)
