"""What the engine raises when it is given something it cannot use."""

from collections.abc import Mapping, Sequence
from typing import Any


class InputError(ValueError):
    """The engine was given something that it cannot use. `errors` holds a message for each bad field."""

    def __init__(self, errors: Mapping[str, str]) -> None:
        super().__init__(dict(errors))
        self.errors = dict(errors)

    def __str__(self) -> str:
        return " ".join(f"{field}: {message}" for field, message in self.errors.items())


class CycleError(InputError):
    """Prerequisites form a cycle. `cycle` holds its ids, each needed by the next, the first again last."""

    def __init__(self, cycle: Sequence[str], names: Mapping[str, str] | None = None) -> None:
        self.cycle = list(cycle)
        path = " → ".join((names or {}).get(topic) or topic for topic in cycle)
        super().__init__({"prerequisites": f"The prerequisites form a cycle: {path}."})

    def __str__(self) -> str:
        return self.errors["prerequisites"]

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.cycle,), self.__dict__
