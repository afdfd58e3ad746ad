import pytest
from django.test import Client
from rest_framework.test import APIClient

from tests.support.builders import make_paper


@pytest.fixture
def paper(course, instructor):
    return make_paper(instructor, course, "Secret final", rules={"include": ["q1"]})


@pytest.fixture
def web_as():
    def client_of(user):
        client = Client()
        client.force_login(user)
        return client

    return client_of


@pytest.fixture
def api_as():
    def client_of(user):
        client = APIClient()
        client.default_format = "json"
        client.force_authenticate(user)
        return client

    return client_of
