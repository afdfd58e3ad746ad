"""The roles, and the words in which the tables say who may do what."""

from dataclasses import dataclass, field

# The owner is an instructor who made the papers, imports and so on, and shared the papers with the reader.
# The neighbour curates another course, and the outsider is in none.
ROLES = ("anonymous", "outsider", "neighbour", "instructor", "reader", "owner", "curator", "admin")


@dataclass(frozen=True)
class Who:
    """Of those who may not, only the ones who can see the thing are `told` so, with a 403."""

    may: frozenset
    told: frozenset = frozenset()


_EVERYONE = frozenset(ROLES)
_USERS = _EVERYONE - {"anonymous"}
_MEMBERS = _USERS - {"outsider", "neighbour"}
_CURATORS = frozenset({"curator", "admin"})
_OWNER = frozenset({"owner"})

ANYONE = Who(_EVERYONE)
USERS = Who(_USERS)
ADMINS = Who(frozenset({"admin"}), told=_USERS)
ADMINS_UNSEEN = Who(ADMINS.may)
MEMBERS = Who(_MEMBERS)
CURATORS = Who(_CURATORS, told=_MEMBERS)
CURATORS_UNSEEN = Who(_CURATORS)
OWNER_OR_CURATORS = Who(_OWNER | _CURATORS, told=_MEMBERS)
READERS = Who(_OWNER | {"reader"})
AUTHOR = Who(_OWNER, told=READERS.may)
OWNER = Who(_OWNER)

PICTURE = object()  # in a body, stands for an uploaded image
MARKS = object()  # likewise, for a file of marks


@dataclass(frozen=True)
class Ask:
    """A well-formed request. `{names}` in its address and body are rows of world.py."""

    line: str  # methods, then the address
    who: Who
    body: dict = field(default_factory=dict)
    saves: bool = True  # when allowed, anything but a GET must change the database
    allowed: int | None = None  # the status, if it is not a success or a redirect
    unseen: int = 404  # the status for a row that one cannot see
    astray: int = 404  # the status for a row addressed under another course or paper

    @property
    def methods(self):
        return self.line.split()[:-1]

    @property
    def address(self):
        return self.line.split()[-1]
