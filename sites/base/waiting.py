"""Proposals that wait to be decided or installed. What they name must not be renamed or deleted under them."""

from collections.abc import Iterable
from typing import NamedTuple

from django.conf import settings
from django.utils.module_loading import import_string


class Waiting(NamedTuple):
    airport_id: int
    licensee_id: int
    title: str
    stations: frozenset[str]  # those that it adds, changes, removes or fits a part to, without case
    antennas: frozenset[str]  # without case
    equipment: frozenset[str]
    default_radio_carriers_hz: frozenset[int]  # of its stations that name no radio


def waiting_proposals(airport_id: int | None = None) -> list[Waiting]:
    """This app cannot import the one that holds proposals, so a setting names the function that lists them."""
    found: Iterable[Waiting] = import_string(settings.AFC_WAITING_PROPOSALS)(airport_id)
    return list(found)
