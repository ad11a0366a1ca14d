"""Proposals that wait for a decision. They name stations and equipment, which must not be renamed under them."""

from collections.abc import Iterable
from typing import NamedTuple

from django.conf import settings
from django.utils.module_loading import import_string

from sites.stations.record import StationRecord


class Waiting(NamedTuple):
    airport_id: int
    licensee_id: int
    title: str
    records: tuple[StationRecord, ...]
    removals: tuple[str, ...]


def waiting_proposals(airport_id: int | None = None) -> list[Waiting]:
    """This app cannot import the one that holds proposals, so a setting names the function that lists them."""
    found: Iterable[Waiting] = import_string(settings.AFC_WAITING_PROPOSALS)(airport_id)
    return list(found)
