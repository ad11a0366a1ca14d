"""Finds the actions of a webhook that match no event: a misspelt one would wait for ever."""

from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from fnmatch import filter as matching

from sites.audit.models import Event
from sites.people.access import Viewer


def event_names(user: Viewer) -> list[str]:
    """List the actions on the record, as far as the user may read it."""
    return list(Event.objects.visible_to(user).order_by("action").values_list("action", flat=True).distinct())


def unmatched_actions(actions: Iterable[str], names: list[str]) -> Iterator[tuple[str, list[str]]]:
    """Give each action that matches none of the names, with the nearest one if any is near."""
    families = {f"{name.partition('.')[0]}.*" for name in names}
    for action in actions:
        if not matching(names, action):
            yield action, get_close_matches(action, families if action.endswith("*") else names, n=1, cutoff=0.85)
