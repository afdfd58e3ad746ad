"""The time allowed: one setting, which both limits the questions' minutes and is printed on the paper."""

import math

import assembly

MAX_MINUTES = 24 * 60


def get_time_limit(blueprint: assembly.Blueprint) -> int | None:
    """Return the time that a blueprint allows, in whole minutes. A limit of more than a day is none."""
    limit = blueprint.rules.minutes[1] if blueprint.rules.minutes else 0
    return math.ceil(limit) if 0 < limit <= MAX_MINUTES else None
