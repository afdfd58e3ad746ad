"""Opens tar.gz files. Nothing is ever unpacked to disk."""

import gzip
import posixpath
import tarfile
import zlib
from io import BytesIO
from typing import Self

from testbank.errors import Invalid
from testbank.formats.files.archives import make_too_large_error
from testbank.formats.files.limits import MAX_MEMBERS, MAX_UNPACKED_MB, MB, OverLimit

GZIP = b"\x1f\x8b"  # how such a file begins
_LONGEST_HEADER = 10_000
_DAMAGE = (tarfile.TarError, zlib.error, EOFError, OSError, ValueError, IndexError, RecursionError)


class _Member(tarfile.TarInfo):
    @classmethod
    def frombuf(cls, buf: bytes | bytearray, encoding: str, errors: str) -> Self:
        """Refuse the headers that would make tarfile loop, or parse for minutes."""
        member = super().frombuf(buf, encoding, errors)
        if member.size < 0 or (member.size > _LONGEST_HEADER and not member.isreg()):
            raise ValueError
        return member


def read_declared_size(data: bytes) -> int:
    """Return the size that a gzip file says it unpacks to, or 0 for any other file."""
    return int.from_bytes(data[-4:], "little") if data.startswith(GZIP) else 0


class Tarball:
    """A tar.gz file in memory. Only its ordinary files are listed: no link is followed."""

    def __init__(self, data: bytes, name: str) -> None:
        self._name = name
        self._members: dict[str, slice] = {}
        try:
            self._tar = self._unpack(data)
            with tarfile.open(fileobj=self._tar, mode="r:", tarinfo=_Member) as tar:
                for count, member in enumerate(tar, 1):
                    if count > MAX_MEMBERS:
                        raise OverLimit(
                            f"{name}: The archive holds more than {MAX_MEMBERS:,} files, which is the limit."
                        )
                    if member.isreg() and not member.issparse():
                        start = member.offset_data
                        self._members[posixpath.normpath(member.name)] = slice(start, start + member.size)
        except Invalid:
            raise
        except (*_DAMAGE, OverflowError):
            raise Invalid(
                f"{name}: The archive is damaged, cut short, or not a tar.gz. Download it again."
            ) from None
        self.names = list(self._members)

    def read(self, name: str) -> bytes:
        """Return a member's bytes. A missing member raises `Invalid`."""
        if name not in self._members:
            raise Invalid(f"{self._name}: The archive lacks its file “{name}”. Export it again.")
        return bytes(self._tar.getbuffer()[self._members[name]])

    def _unpack(self, data: bytes) -> BytesIO:
        tar, declared = BytesIO(), read_declared_size(data)
        with gzip.open(BytesIO(data)) as file:
            while chunk := file.read(MB):
                tar.write(chunk)
                if tar.tell() > MAX_UNPACKED_MB * MB:
                    raise make_too_large_error(self._name)
                if tar.tell() > declared:  # a zip of such files relies on their declared sizes
                    raise EOFError
        tar.seek(0)
        return tar
