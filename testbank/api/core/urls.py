"""The routes of the schema and of the page that shows it."""

from django.urls import path

from testbank.api.core import docs

urlpatterns = [
    path("schema/", docs.show_schema, name="api-schema"),
    path("docs/", docs.show_docs_page, name="api-docs"),
]
