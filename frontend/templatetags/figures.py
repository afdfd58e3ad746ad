"""Statistics as they are shown. One that is not defined says so."""

from django import template

register = template.Library()

NOT_DEFINED = "not defined"


@register.filter
def percent(share: float | None) -> str:
    return NOT_DEFINED if share is None else f"{share:.0%}"


@register.filter
def figure(value: float | None, places: int = 2) -> str:
    return NOT_DEFINED if value is None else f"{value:z.{places}f}".replace("-", "\N{MINUS SIGN}")
