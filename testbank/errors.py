"""The error for a user's mistake."""

from collections.abc import Iterable, Mapping

SHOWN_PROBLEMS = 20


class Invalid(Exception):
    """Input was refused and nothing was saved.

    `errors` maps a field to its messages; the key "" holds those about no one field.
    """

    def __init__(self, errors: str | Iterable[str] | Mapping[str, str]) -> None:
        if isinstance(errors, Mapping):
            self.errors = {field: [message] for field, message in errors.items()}
        else:
            self.errors = {"": [errors] if isinstance(errors, str) else list(errors)}
        super().__init__(errors)

    @property
    def lines(self) -> list[str]:
        return [
            f"{field}: {text}" if field else text for field, texts in self.errors.items() for text in texts
        ]

    def __str__(self) -> str:
        lines = self.lines
        if len(lines) > SHOWN_PROBLEMS:
            lines = [*lines[:SHOWN_PROBLEMS], f"… and {len(lines) - SHOWN_PROBLEMS:,} more."]
        return "\n".join(lines)
