"""The routes for a paper's print settings and files."""

from django.urls import include, path

from frontend.views.printouts import print_page

paper_routes = [
    path("print/", print_page.show_print_page, name="print"),
    path("print/pages/", print_page.show_pages, name="print-pages"),
    path("print/problems/", print_page.list_problems, name="print-problems"),
    path("<str:kind>", print_page.download_file, name="download"),
]
urlpatterns = [
    path("papers/<int:pk>/", include(paper_routes)),
]
