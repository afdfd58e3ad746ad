"""The routes for a paper's print settings and files."""

from django.urls import include, path

from frontend.views.printouts import class_set, print_page

paper_routes = [
    path("print/", print_page.show_print_page, name="print"),
    path("print/pages/", print_page.show_pages, name="print-pages"),
    path("print/problems/", print_page.list_problems, name="print-problems"),
    path("print/id-length/", class_set.save_id_length, name="id-length"),
    path("class-set.pdf", class_set.download_class_set, name="class-set"),
    path("<str:kind>", print_page.download_file, name="download"),
]
urlpatterns = [
    path("papers/<int:pk>/", include(paper_routes)),
]
