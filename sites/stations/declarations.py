"""The installation rules that a station answers. This app cannot import the engine, so a setting names them."""

from collections.abc import Sequence
from typing import Protocol

from django.conf import settings
from django.utils.module_loading import import_string


class DeclaredRule(Protocol):
    id: str
    title: str
    question: str
    may_not_apply: bool


def declared_rules() -> Sequence[DeclaredRule]:
    rules: Sequence[DeclaredRule] = import_string(settings.AFC_DECLARED_RULES)
    return rules
