"""Types for command-line options."""

from argparse import ArgumentTypeError
from collections.abc import Callable


def accept_whole_number(lowest: int, highest: int) -> Callable[[str], int]:
    """Return an argparse type that takes a whole number from `lowest` to `highest`."""

    def read(text: str) -> int:
        if not (text.isdecimal() and lowest <= int(text) <= highest):
            raise ArgumentTypeError(f"must be a whole number from {lowest} to {highest}, not “{text}”")
        return int(text)

    return read
