from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request

from testbank.errors import Invalid


class Pages(PageNumberPagination):
    page_size = 50
    page_size_query_param = "page_size"
    max_page_size = 500

    def get_page_size(self, request: Request) -> int | None:
        size = request.query_params.get("page_size", "1")
        if not (size.isascii() and size.isdigit() and size.strip("0")):
            raise Invalid({"page_size": "The page size must be a whole number, 1 or more."})
        return super().get_page_size(request)
