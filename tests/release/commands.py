"""Describe the commands: their arguments, flags, defaults and choices."""

import json
from argparse import SUPPRESS

from django.core.management import BaseCommand, get_commands, load_command_class

from tests.release.comparing import REQUIRES

# The manual names these too. Their flags are their libraries' to keep.
FROM_LIBRARIES = ("axes_reset_username", "changepassword", "check", "createsuperuser", "migrate")


def describe(earlier=()):
    """Return the description of each command that is Testbank's own, is in the manual or is `earlier`."""
    found = {}
    for name, app in sorted(get_commands().items()):
        if app == "testbank":
            found[name] = describe_parser(load_command_class(app, name).create_parser("testbank", name))
        elif name in (*FROM_LIBRARIES, *earlier):
            found[name] = {}
    return found


def describe_parser(parser):
    """A positional argument goes by its place, since no caller types its name."""
    common = BaseCommand().create_parser("testbank", "any")._option_string_actions
    found, required, positions = {}, [], 0
    for action in parser._actions:
        if action.help == SUPPRESS or set(action.option_strings) & set(common):
            continue
        positions += not action.option_strings
        names = action.option_strings or [f"argument {positions}"]
        found |= {name: _list_promises(action) for name in names}
        required += names if action.required else []
    return found | ({REQUIRES: required} if required else {})


def _list_promises(action):
    counts = {None: ["one value"], 0: ["no value"], "?": ["no value", "one value"]}
    counts |= {"+": ["one value", "several values"], "*": ["no value", "one value", "several values"]}
    promises = [*counts[action.nargs], *(f"={choice}" for choice in action.choices or ())]
    if action.default is not None:
        promises.append(f"default {json.dumps(action.default)}")
    return promises
