"""Bytes to text."""

from testbank.errors import Invalid


def decode(data: bytes, name: str) -> str:
    """The text of a file, with every line ending in a line feed."""
    try:
        text = data.decode("utf-8-sig")
    except UnicodeDecodeError:
        raise Invalid(f"{name}: The file is not UTF-8 text. Save it as UTF-8.") from None
    return text.replace("\r\n", "\n").replace("\r", "\n")
