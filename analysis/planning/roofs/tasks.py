"""Runs the search for a roof's plan in a worker."""

from analysis.channels.users import with_other_airports
from analysis.planning.roofs.models import RoofSearch
from analysis.planning.roofs.results import plan_to_json
from analysis.planning.roofs.stations import check_stations
from analysis.planning.tasks import Outcome, store
from analysis.proposals.contents.inventory import Inventory, real_name
from analysis.proposals.contents.snapshots import proposal_snapshot
from analysis.proposals.contents.validation import lacks_channel
from analysis.rf.roof_planning import Freedom, plan_roof
from analysis.studies.services import as_input_error
from analysis.studies.snapshots import parts_of
from sites.base.jobs.runner import Progress

__all__ = ["compute", "store"]


def compute(search: RoofSearch, progress: Progress) -> Outcome:
    # Read before the stations, so that a change in between makes the result stale and never falsely current.
    version, inventory = search.airport.inventory_version, Inventory(search.airport)
    contents = check_stations(inventory, search.stations, search.requested_by).contents
    freedom = Freedom(
        open_channels=[row["name"] for row in search.stations if lacks_channel(row)],
        by_gates=[record.name for record in contents.records if record.gate and not record.has_position],
        **search.options,
    )
    with as_input_error():
        snapshot = with_other_airports(search.airport, proposal_snapshot(inventory, contents))
        plan = plan_roof(snapshot, parts_of(inventory.catalogue), freedom, progress=progress)
    return version, plan_to_json(plan, contents.records, search.airport.origin, real_name)
