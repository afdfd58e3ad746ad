"""Describe the site's routes, each as a sample address and the methods that it takes."""

import inspect
import re

from django.contrib import admin
from django.urls import Resolver404, URLResolver, get_resolver, resolve, reverse
from django.views.generic.edit import ProcessFormView

METHODS = ("GET", "POST", "PUT", "PATCH", "DELETE")
SAMPLES = {"int": "1", "str": "a.b", "path": "a/b", "slug": "a-b"}
UNROUTED = ("/api/no-such-route/", "/admin/no-such-route/")  # views that catch these only answer 404


def describe(earlier=()):
    """Return the methods of each address of today, and of each `earlier` one that still has a view."""
    addresses = {*earlier, *_list_addresses(get_resolver().url_patterns), *_list_admin_addresses()}
    not_found = [None, *map(_find_view, UNROUTED)]
    views = {address: _find_view(address) for address in sorted(addresses)}
    return {address: _list_methods(view) for address, view in views.items() if view not in not_found}


def _list_addresses(patterns, prefix="/"):
    for pattern in patterns:
        route = prefix + str(pattern.pattern).removeprefix("^").removesuffix("$")
        if not isinstance(pattern, URLResolver):
            yield re.sub(r"<(?:(\w+):)?\w+>", lambda part: SAMPLES[part[1] or "str"], route)
        elif pattern.namespace != "admin":
            yield from _list_addresses(pattern.url_patterns, route)


def _list_admin_addresses():
    """The list of each of Testbank's tables stands for all of that table's pages."""
    yield from (reverse("admin:index"), reverse("admin:login"))
    for app, model in ((model._meta.app_label, model._meta.model_name) for model in admin.site._registry):
        if app in ("auth", "testbank"):
            yield reverse(f"admin:{app}_{model}_changelist")


def _find_view(address):
    try:
        return resolve(address).func
    except Resolver404:
        return None


def _list_methods(view):
    """A function that does not declare its methods is listed for GET alone."""
    if actions := getattr(view, "actions", None):
        names = actions
    elif view_class := getattr(view, "view_class", None):
        names = [name for name in view_class.http_method_names if hasattr(view_class, name)]
        if issubclass(view_class, ProcessFormView):
            names.remove("put")  # Django's alias of POST, which no page sends
    else:
        names = _find_declared_methods(view) or ["GET"]
    return [method for method in METHODS if method in map(str.upper, names)]


def _find_declared_methods(view):
    """Django's `require_http_methods` keeps them only in the closure of its wrapper."""
    while inspect.isfunction(view):
        if methods := inspect.getclosurevars(view).nonlocals.get("request_method_list"):
            return methods
        view = getattr(view, "__wrapped__", None)
    return None
