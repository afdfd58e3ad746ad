"""Reading an uploaded file into memory."""

from django.core.files import File

from testbank.actions.core.validation import tidy_name
from testbank.errors import Invalid
from testbank.formats.files.limits import MB


def read_upload(file: "File[bytes]", most_mb: int) -> tuple[bytes, str]:
    """Return a file's bytes and its name, or refuse it as too large."""
    if (size := file.size or 0) > most_mb * MB:
        raise Invalid(f"The file is {size / MB:,.1f} MB, which is over the limit of {most_mb} MB.")
    file.seek(0)
    return file.read(), tidy_name(file.name or "")[-200:] or "The file"
