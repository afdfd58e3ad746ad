"""The languages that a paper can be printed in. Each is one file in this folder, named by its code."""

import tomllib
from dataclasses import dataclass
from pathlib import Path

from testbank.errors import Invalid


@dataclass(frozen=True)
class Language:
    """Everything that is printed in one language.

    Attributes:
        name: What its speakers call it.
        tag: Its language and region, such as "pt-BR", by which a document is hyphenated and spell-checked.
        words: The fixed words that an author may reword.
        phrases: The other fixed words, its punctuation, and its patterns for numbers and dates.
    """

    name: str
    tag: str
    words: dict[str, str]
    phrases: dict[str, str]


_BY_CODE = {
    file.stem: Language(**tomllib.loads(file.read_text(encoding="utf-8")))
    for file in sorted(Path(__file__).parent.glob("*.toml"), key=lambda file: (file.stem != "en", file.stem))
}
LANGUAGES = {code: language.name for code, language in _BY_CODE.items()}
ENGLISH = _BY_CODE["en"]


def get_language(code: str) -> Language:
    """Return the language with a code. Raise `Invalid` if there is none."""
    if code not in _BY_CODE:
        raise Invalid({"language": f"The language must be one of: {', '.join(LANGUAGES)}."})
    return _BY_CODE[code]
