"""Turning a remedy plan into a revision, or into conditions of approval."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction

from analysis.proposals.access import require_party
from analysis.proposals.contents import Contents, contents_today
from analysis.proposals.contents.differences import added_filters
from analysis.proposals.contents.inventory import Inventory, real_name
from analysis.proposals.contents.validation import MAX_TEXT
from analysis.proposals.models import Proposal, Revision
from analysis.proposals.services.actions import lock_proposal
from analysis.proposals.services.decisions import store_conditions
from analysis.proposals.services.submission import add_revision
from analysis.rf.inputs import Snapshot, Station
from analysis.rf.remedies import Measure
from analysis.studies.models import Study
from sites.base.geometry import Position, to_position
from sites.base.radio import Channel
from sites.base.values import format_channel
from sites.base.versions import StateError
from sites.errors import InputError
from sites.people.access import require_coordinator
from sites.stations.fields import FilterChoice
from sites.stations.rows import format_filters


@transaction.atomic
def adopt_plan(
    study: Study,
    planned: Snapshot,
    measures: Sequence[str],
    *,
    actor: User,
    as_conditions: bool = False,
    paid: Sequence[Measure] = (),
) -> Revision:
    """Submit a remedy plan as a revision. `planned` is the study's snapshot with it applied; `measures` words it.

    Conditions get a revision too: a study counts only what a revision carries, and an approval rests on a study.
    `paid` is the plan's measures, whose payers the revision keeps.
    """
    proposal = study.proposal
    if proposal is None:
        raise StateError("Only a plan for a proposal can become a revision.")
    require_party(actor, proposal)
    if as_conditions:
        require_coordinator(actor, proposal.airport_id)
    lock_proposal(proposal)
    payers: dict[str, list[str]] = {}
    for measure in paid:
        payers.setdefault(real_name(measure.station), []).extend(measure.payers)
    contents = planned_contents(proposal, study, planned, measures)
    revision = add_revision(proposal, contents, actor=actor, ask_neighbours=proposal.goes_on_asking, payers=payers)
    if as_conditions:
        store_conditions(proposal, measures, actor, revision)
    return revision


def planned_contents(proposal: Proposal, study: Study, planned: Snapshot, measures: Sequence[str]) -> Contents:
    """What the proposal would ask for with a plan of this study. It saves nothing."""
    if proposal.is_waiting and (proposal.study_id != study.pk or proposal.study is None or proposal.study.is_stale):
        raise StateError(
            "The proposal, its airport or the method has changed since this plan was made. Make the plans again."
        )
    contents = contents_today(Inventory(proposal.airport), proposal.current_revision)
    rows = {row["name"]: dict(row) for row in contents.stations}
    fittings = {fitting["station"]: dict(fitting) for fitting in contents.fittings}
    studied = {station.name: station for station in study.snapshot.stations}
    for station in planned.stations:
        if station.name in rows:
            rows[station.name] |= _changed_cells(studied[station.name], station, proposal.airport.origin)
        elif station != studied[station.name]:
            name = real_name(station.name)
            fitting = fittings.setdefault(name, {"station": name, "filters": "", "radio": ""})
            _fit(fitting, studied[station.name], station, proposal.airport.origin)
    note = "\n".join(["From a remedy plan:", *measures])[:MAX_TEXT]
    return replace(contents, stations=list(rows.values()), fittings=list(fittings.values()), note=note)


def _fit(fitting: dict[str, str], old: Station, new: Station, origin: Position) -> None:
    cells = _changed_cells(old, new, origin)
    before, after = {"filters": _filters_cell(old)}, {"filters": _filters_cell(new)}
    if cells.keys() - {"filters", "radio", "im_attenuation_db"} or added_filters(after, before):
        raise InputError(f"{new.name} is not in this proposal, which can only give it further filters or a new radio.")
    fitting["filters"] = "; ".join(filter(None, [fitting["filters"], format_filters(added_filters(before, after))]))
    fitting["radio"] = cells.get("radio", fitting["radio"])


def _changed_cells(old: Station, new: Station, origin: Position) -> dict[str, Any]:
    before, after = _cells(old), _cells(new)
    cells = {column: value for column, value in after.items() if value != before[column]}
    east_ft, north_ft = new.antenna.east_ft, new.antenna.north_ft
    if east_ft is None or north_ft is None or (east_ft, north_ft) == (old.antenna.east_ft, old.antenna.north_ft):
        return cells
    if old.antenna.latitude is None:
        return cells | {"east_ft": east_ft, "north_ft": north_ft}
    # Eight places are a hundredth of a foot, so that a plan that just clears still does.
    latitude, longitude = to_position(origin, east_ft, north_ft)
    return cells | {"latitude": round(latitude, 8), "longitude": round(longitude, 8)}


def _cells(station: Station) -> dict[str, Any]:
    rx_hz, rx_spacing_hz = station.rx_frequency_hz, station.rx_spacing_hz or station.spacing_hz
    return {
        "frequency_mhz": format_channel(Channel(station.frequency_hz, station.spacing_hz)),
        "rx_frequency_mhz": format_channel(Channel(rx_hz, rx_spacing_hz)) if rx_hz else None,
        "power_w": station.power_w,
        "im_attenuation_db": station.im_attenuation_db,
        "radio": station.radio.name,
        "filters": _filters_cell(station),
        "antenna": station.antenna.name,
        "height_ft": station.antenna.height_ft if station.antenna.mast_ft is None else None,
        "above_roof_ft": station.antenna.mast_ft,
    }


def _filters_cell(station: Station) -> str:
    return format_filters(FilterChoice(part.filter.name, part.notch_hz) for part in station.filters)
