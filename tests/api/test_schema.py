"""schemathesis sends what the schema allows, and what it forbids, to every endpoint."""

import json
import os
import re
from urllib.parse import parse_qsl

import hypothesis
import pytest
import schemathesis
from django.core.cache import cache
from django.core.wsgi import get_wsgi_application
from django.db import connection, transaction
from drf_spectacular.generators import SchemaGenerator
from rest_framework.renderers import JSONRenderer
from schemathesis.checks import not_a_server_error
from schemathesis.errors import FailureGroup
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from sites.accounts.tokens import issue_token
from tests.routes.expectations import ENDPOINTS
from tests.routes.world import make_users, make_world

CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]
EXAMPLES = int(os.environ.get("AFC_SCHEMA_EXAMPLES", "2"))  # for each operation; raise it for a deep run


@pytest.fixture
def schema(db, monkeypatch):
    # Or each request would close the connection that holds the test's transaction.
    monkeypatch.setattr(connection, "close_if_unusable_or_obsolete", lambda: None)
    loaded = schemathesis.openapi.from_dict(
        json.loads(JSONRenderer().render(SchemaGenerator().get_schema(public=True)))
    )
    loaded.app = get_wsgi_application()
    return loaded


def real_requests(operation, ids):
    """The walk's own requests to this operation, as (path parameters, query, body)."""
    pattern = re.sub(r"\\{(\w+)\\}", r"(?P<\1>[^/]+)", re.escape(operation.path))
    pattern = pattern.replace("<id>[^/]+", "<id>[0-9]+")  # or an action on the list would pass for an id
    for template, body, methods in ENDPOINTS:
        path, _, query = template.format(**ids).partition("?")
        if operation.method.lower() in methods and (match := re.fullmatch(pattern, path)):
            data = {name: ids["station"] if value == "{station}" else value for name, value in body.items()}
            yield match.groupdict(), dict(parse_qsl(query)), data


@pytest.mark.parametrize(("role", "examples"), [("administrator", EXAMPLES), ("airline", 0), ("neighbour", 0)])
def test_no_answer_is_a_500_or_off_the_schema(schema, ex1, role, examples):
    users = make_users(ex1)
    ids = make_world(ex1, users)
    authorization = {"Authorization": f"Bearer {issue_token(users[role], 'schema')[1]}"}

    failures = {}

    def send(case):
        cache.clear()  # the throttle
        with transaction.atomic():
            response = case.call(headers=authorization)
            transaction.set_rollback(True)
        try:
            case.validate_response(response, checks=CHECKS)
        except FailureGroup as failure:
            failures.setdefault(case.operation.label, str(failure))

    for operation in (result.ok() for result in schema.get_all_operations()):
        real = list(real_requests(operation, ids))
        assert real, operation.label
        for path, query, body in real:
            sent = {"body": body, "media_type": "application/json"} if operation.body else {}
            send(operation.Case(path_parameters=path, query=query, **sent))
        if examples:
            fuzz(operation, real[0][0], examples, send)
    assert not failures, "\n".join(failures.values())


def fuzz(operation, path, examples, send):
    @hypothesis.settings(max_examples=examples, phases=[hypothesis.Phase.generate])
    @hypothesis.given(
        hypothesis.strategies.one_of(
            [operation.as_strategy(generation_mode=mode) for mode in schemathesis.GenerationMode]
        )
    )
    def generated(case):
        send(case)
        if path:  # and the same to a thing that exists, since a made-up id stops at 404
            case.path_parameters = path
            send(case)

    generated()
