"""The time allowed: one setting, which both limits the questions' minutes and is printed on the paper."""

import math

import assembly
from testbank.actions.papers.blueprints import change_paper_settings
from testbank.actions.papers.rescore import load_forms, rescore_paper
from testbank.models import Paper

MAX_MINUTES = 24 * 60


def get_time_limit(blueprint: assembly.Blueprint) -> int | None:
    """Return the time that a blueprint allows, in whole minutes. A limit of more than a day is none."""
    limit = blueprint.rules.minutes[1] if blueprint.rules.minutes else 0
    return math.ceil(limit) if 0 < limit <= MAX_MINUTES else None


def set_time_allowed(paper: Paper, minutes: int | None) -> None:
    """Set the time that a draft prints, and its blueprint's limit with it. The caller holds its lock.

    None lifts the limit and prints the estimate. 0 prints no time, and leaves the limit alone.
    """
    if minutes == paper.minutes:
        return
    paper.minutes = minutes
    paper.save(update_fields=["minutes"])
    if minutes != 0:
        least = paper.blueprint.settings["rules"].get("minutes", [0])[0]
        change_paper_settings(
            paper, {"rules.minutes": minutes and [least if least < minutes else 0, minutes]}
        )
        follow_time_limit(paper)


def follow_time_limit(paper: Paper) -> None:
    """Bring a draft's report up to its blueprint's limit on minutes, and save it.

    What the engine proved still holds under a tighter limit that the paper meets. Under any other, the paper
    is scored anew.
    """
    totals = [report["minutes"] for report in paper.report["forms"]] if paper.report else []
    limits = paper.blueprint.settings["rules"].get("minutes")
    if not totals or totals[0]["asked"] == limits:
        return
    (low, high), (was_low, was_high) = (one or (0, math.inf) for one in (limits, totals[0]["asked"]))
    if all(was_low <= low <= total["got"] <= high <= was_high for total in totals):
        for total in totals:
            total["asked"] = limits
    else:
        rescore_paper(paper, load_forms(paper))
    paper.save(update_fields=["result", "report", "adjusted"])
