"""Filters that format statistics. One that is None is shown as "not defined"."""

from django import template

register = template.Library()

NOT_DEFINED = "not defined"


@register.filter
def format_percent(share: float | None) -> str:
    """Write a share, from 0 to 1, as a whole percentage."""
    return NOT_DEFINED if share is None else f"{share:.0%}"


@register.filter
def format_figure(value: float | None, places: int = 2) -> str:
    """Write a number to so many decimal places, with a true minus sign."""
    return NOT_DEFINED if value is None else f"{value:z.{places}f}".replace("-", "\N{MINUS SIGN}")
