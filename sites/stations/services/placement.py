"""Makes, moves and drops antennas as their stations are saved. The caller holds the airport's lock."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from itertools import count
from typing import Any

from django.contrib.auth.models import User

from sites.airports.models import Airport
from sites.audit.log import event, log_all
from sites.audit.models import Event
from sites.base.db import insert_all, update_all
from sites.errors import InputError
from sites.stations.fields import ANTENNA_COLUMNS, StationData, measured_state
from sites.stations.models import Antenna, AntennaPair, Transmitter

NAME_LENGTH = 100


def placement_of(holder: Antenna | StationData) -> dict[str, Any]:
    """An antenna's position, gate, roof, height, ground elevation and gain."""
    return {name: getattr(holder, name) for name in ANTENNA_COLUMNS}


def facts_of(antenna: Antenna) -> dict[str, Any]:
    return {"name": antenna.name} | placement_of(antenna)


def place_antennas(
    airport: Airport,
    given: Mapping[str, StationData],
    stations: Mapping[str, Transmitter],
    actor: User | None,
    notes: list[str],
) -> dict[str, Antenna]:
    """Make, move and rename antennas, and give all that stand. Every key is a name without case."""
    standing = {antenna.name.casefold(): antenna for antenna in airport.antennas.standing()}
    by_id = {antenna.pk: antenna for antenna in standing.values()}
    carried: dict[int, set[str]] = defaultdict(set)
    for key, station in stations.items():
        carried[station.antenna_id].add(key)
    wanted = _by_antenna(given)
    new: list[Antenna] = []
    altered: list[Antenna] = []
    moved_ids: set[int] = set()
    events: list[Event] = []

    def alter(antenna: Antenna, values: Mapping[str, Any], reason: str = "") -> None:
        before = facts_of(antenna)
        del standing[antenna.name.casefold()]
        for name, value in values.items():
            setattr(antenna, name, value)
        antenna.version += 1
        standing[antenna.name.casefold()] = antenna
        altered.append(antenna)
        details: dict[str, Any] = {"before": before, "after": facts_of(antenna), "reason": reason}
        events.append(event(actor, "antenna.changed", antenna, airport_id=airport.pk, **details))

    for key, group in wanted.items():
        first = next(iter(group.values()))
        name, placement, old = first.antenna, placement_of(first), standing.get(key)
        if old and placement_of(old) == placement:
            continue
        if old and carried[old.pk]:
            if measured_state(old) != measured_state(first):
                moved_ids.add(old.pk)
            alter(old, placement)
            continue
        if old:
            # It still stands where it was, and is still to be taken down.
            free_name = _retired_name(old.name, standing.keys() | wanted.keys())
            notes.append(f"The disused antenna {old.name} stands elsewhere, and is now called {free_name}.")
            alter(old, {"name": free_name}, "A new antenna took its name.")
        former = next((by_id[stations[station].antenna_id] for station in group if station in stations), None)
        if (
            former
            and former.name.casefold() not in wanted
            and carried[former.pk] <= group.keys()
            and placement_of(former) == placement
        ):
            alter(former, {"name": name})  # only the name is new, so its measurements hold
        else:
            standing[key] = Antenna(airport_id=airport.pk, name=name, **placement)
            new.append(standing[key])

    update_all(altered)
    if altered:  # the row of a decommissioned station shows its antenna too
        Transmitter.objects.filter(antenna__in=altered, state=Transmitter.State.DECOMMISSIONED).mark_updated()
    insert_all(new)
    log_all(events)
    drop_pairs(airport, moved_ids, actor, "An antenna was changed, so the figure no longer holds.", notes)
    return standing


def drop_bare_antennas(airport: Airport, actor: User | None, notes: list[str]) -> None:
    """An antenna whose every radio was put on another is no longer in the inventory."""
    bare = list(airport.antennas.filter(transmitters=None))
    reason = "Its last radio was put on another antenna."
    drop_pairs(airport, {antenna.pk for antenna in bare}, actor, "An antenna left the inventory.", notes)
    log_all(
        event(actor, "antenna.deleted", antenna, airport_id=airport.pk, before=facts_of(antenna), reason=reason)
        for antenna in bare
    )
    Antenna.objects.filter(pk__in=[antenna.pk for antenna in bare]).delete()


def drop_pairs(
    airport: Airport, antenna_ids: Collection[int], actor: User | None, reason: str, notes: list[str]
) -> None:
    """Delete what was measured at these antennas, and add a sentence about each pair to `notes`."""
    if not antenna_ids:
        return
    everything = AntennaPair.objects.filter(antenna_a__airport=airport).select_related("antenna_a", "antenna_b")
    pairs = [pair for pair in everything if pair.antenna_a_id in antenna_ids or pair.antenna_b_id in antenna_ids]
    log_all(
        event(actor, "pair.deleted", pair, airport_id=airport.pk, before=pair.logged_figures, reason=reason)
        for pair in pairs
    )
    notes += [f"What was measured between {pair} no longer holds, and was dropped." for pair in pairs]
    AntennaPair.objects.filter(pk__in=[pair.pk for pair in pairs]).delete()


def _by_antenna(given: Mapping[str, StationData]) -> dict[str, dict[str, StationData]]:
    groups: dict[str, dict[str, StationData]] = defaultdict(dict)
    for key, data in given.items():
        group = groups[data.antenna.casefold()]
        first = next(iter(group.values()), data)
        if first is not data and placement_of(first) != placement_of(data):
            raise InputError(
                f"{first.name} and {data.name} share the antenna {data.antenna}, but describe it differently."
            )
        group[key] = data
    return groups


def _retired_name(name: str, taken: Collection[str]) -> str:
    endings = (" (retired)" if number == 1 else f" (retired {number})" for number in count(1))
    names = (name[: NAME_LENGTH - len(ending)] + ending for ending in endings)
    return next(name for name in names if name.casefold() not in taken)
