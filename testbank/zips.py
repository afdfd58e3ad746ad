"""Writes zip files. They hold no dates, so the same files always give the same zip."""

from collections.abc import Mapping
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo


def pack(files: Mapping[str, bytes]) -> bytes:
    buffer = BytesIO()
    with ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            add_file(archive, name, data)
    return buffer.getvalue()


def add_file(archive: ZipFile, name: str, data: bytes) -> None:
    member = ZipInfo(name)
    member.external_attr = 0o644 << 16  # anyone may read it once unpacked
    archive.writestr(member, data, ZIP_DEFLATED)
