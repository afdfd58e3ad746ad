"""The address of a page's help."""

from django import template
from django.urls import reverse

from frontend.views.core import help_links, manual

register = template.Library()


@register.simple_tag(takes_context=True)
def help_address(context: template.Context) -> str:
    """Return the address of the help for the page being shown. An error page may have no request or route."""
    match = getattr(context.get("request"), "resolver_match", None)
    if match and match.app_name == "admin":
        return manual.build_address(help_links.ADMIN)
    place = match and help_links.find_help(match.url_name, match.func)
    return manual.build_address(place) if place else reverse("help")
