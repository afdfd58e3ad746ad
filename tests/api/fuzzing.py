"""Requests made up by schemathesis, sent to real rows through a real server.

Wholly random requests nearly all end at a 404 or at the first check, so most are laid over a sound one.
"""

import random
from collections import Counter
from contextlib import closing
from unittest import mock

import hypothesis
import requests
import schemathesis
from django.core.servers.basehttp import WSGIRequestHandler
from hypothesis import HealthCheck, Phase
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.core.failures import FailureGroup
from schemathesis.specs.openapi.checks import content_type_conformance, response_schema_conformance

from testbank.models import Job
from tests.api.answers import finish_jobs
from tests.api.fuzzing_site import Site

CHECKS = [not_a_server_error, content_type_conformance, response_schema_conformance]
# What PostgreSQL refuses and SQLite takes, and the like. Random values seldom hit these.
ODD = (
    "a\0b",
    2**15,
    2**31,
    2**63 - 1,
    -(2**62),
    10**30,
    0,
    -1,
    "x" * 300,
    "",
    None,
    "²",
    "0001-01-01",
    "9999-12-31",
)


class Fuzzer:
    def __init__(self, url, seed):
        self.problems, self.statuses = [], Counter()
        self._seed, self._random = seed, random.Random(seed)
        self._site, self._session = Site(), requests.Session()
        self._session.trust_env = False
        self._session.headers["Authorization"] = f"Token {self._site.key}"
        schema = schemathesis.openapi.from_dict(self._session.get(f"{url}/api/v1/schema/").json())
        self._url = url
        self.operations = [found.ok() for found in schema.get_all_operations()]

    def close(self):
        self._session.close()
        self._site.close()

    def send_sound_request(self, operation):
        """Send a valid request, to show that the others get past the first checks."""
        response = self._send(self._build_sound_case(operation))
        if response.status_code >= 300:
            self.problems.append(f"{operation.label} refused a sound request: {response.text[:300]}")

    def send_generated_requests(self, operation, examples):
        for mode in GenerationMode:
            for case in self._generate_cases(operation, mode, examples):
                sound = self._build_sound_case(operation)
                if self._random.random() < 0.9:
                    case.path_parameters = sound.path_parameters
                if (
                    isinstance(case.body, dict)
                    and isinstance(sound.body, dict)
                    and self._random.random() < 0.7
                ):
                    names = self._random.sample(sorted(case.body), min(len(case.body), 2))
                    case.body = sound.body | {name: case.body[name] for name in names}
                self._send(case)

    def send_odd_values(self, operation, share):
        """Put each odd value in each parameter and field in turn, and send `share` of these requests."""
        sound, changes = self._build_sound_case(operation), []
        for value in ODD:
            changes += [{"query": {each.name: value}} for each in operation.query if value is not None]
            if value not in ("", None):
                changes += [{"path_parameters": each} for each in _place_value(sound.path_parameters, value)]
            if sound.media_type == "application/json":
                described = operation.definition.raw["requestBody"]["content"][sound.media_type]
                shape = described["schema"]["$ref"].rpartition("/")[2]
                fields = operation.schema.raw_schema["components"]["schemas"][shape].get("properties", ())
                changes += [{"body": sound.body | {name: value}} for name in fields if name not in sound.body]
                changes += [{"body": each} for each in _place_value(sound.body, value)]
        for change in changes:
            if self._random.random() < share:
                self._send(self._build_sound_case(operation, **change))

    def _build_sound_case(self, operation, **changes):
        parts = {"path_parameters": self._site.get_parameters(operation.path)}
        if query := self._site.get_query(operation.path):
            parts["query"] = query | changes.pop("query", {})
        if operation.body:
            body = self._site.get_body(operation.method.upper(), operation.path)
            parts |= {"body": body, "media_type": operation.body[0].media_type}
        return operation.Case(**parts | changes)

    def _generate_cases(self, operation, mode, examples):
        cases = []
        # With nothing else to vary, a made-up address is all that is left, and `send_odd_values` tries those.
        if operation.body or operation.query:
            strategy = operation.as_strategy(generation_mode=mode)
            options = {
                "phases": [Phase.generate],
                "suppress_health_check": list(HealthCheck),
                "deadline": None,
            }
            settings = hypothesis.settings(max_examples=examples, database=None, derandomize=False, **options)
            hypothesis.seed(self._seed)(
                settings(hypothesis.given(strategy)(lambda case: cases.append(case)))
            )()
        return [case for case in cases if operation.body or case.query]

    def _send(self, case):
        case.headers, case.cookies = {}, {}  # or a made-up token would take the place of ours
        response = case.call(self._url, session=self._session)
        self.statuses[response.status_code] += 1
        try:
            case.validate_response(response, checks=CHECKS)
        except FailureGroup as failures:
            what = "; ".join(f"{each.title} {each.message[:200]}" for each in failures.exceptions)
            sent = f"{case.path_parameters} {case.query} {case.body}"
            self.problems.append(f"{case.operation.label}: {what} {sent[:500]!r}")
        if case.method.upper() != "GET" and not 400 <= response.status_code < 500:
            finish_jobs()
            if Job.objects.filter(error__startswith="Something went wrong").exists():
                self.problems.append(f"{case.operation.label}: its job crashed on {case.body!r}")
            self._site.restore()
        return response


def _place_value(data, value):
    """Yield copies of the data, each with the value in one place."""
    for key, inner in data.items() if isinstance(data, dict) else enumerate(data):
        for changed in _place_value(inner, value) if isinstance(inner, dict | list) else [value]:
            copy = data.copy()
            copy[key] = changed
            yield copy


# Django's test server writes an answer in two parts, and the second would wait 40 ms.
@mock.patch.object(WSGIRequestHandler, "disable_nagle_algorithm", True)
def fuzz(url, examples, odd_share, seed=0, report=lambda operation, run: None):
    with closing(Fuzzer(url, seed)) as fuzzer:
        for operation in fuzzer.operations:
            fuzzer.send_sound_request(operation)
            fuzzer.send_generated_requests(operation, examples)
            fuzzer.send_odd_values(operation, odd_share)
            report(operation, fuzzer)
    return fuzzer
