"""Splitting lists into pages."""

from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request

from testbank.errors import Invalid


class Pagination(PageNumberPagination):
    """Numbered pages, whose size the address may choose."""

    page_size = 50
    page_size_query_param = "page_size"
    max_page_size = 500
    page_query_description = "The page's number, from 1."
    page_size_query_description = f"How many a page holds: {page_size} by default, at most {max_page_size}."

    def get_page_size(self, request: Request) -> int | None:
        """Return the size that the address asks for. A bad one is refused, where DRF would ignore it."""
        size = request.query_params.get("page_size", "1")
        if not (size.isascii() and size.isdigit() and size.strip("0")):
            raise Invalid({"page_size": "The page size must be a whole number, 1 or more."})
        return super().get_page_size(request)
