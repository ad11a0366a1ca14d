"""From one of the FCC's files to the plan of what importing it would do."""

from collections.abc import Callable, Sequence
from typing import IO

from django.contrib.auth.models import User

from sites.importing.listings.comparison import plan_listings
from sites.importing.plan import AirportPlan, Plan
from sites.importing.plan.airports import Airports, ask_for_airport
from sites.tables.formats.fcc import read_fcc_file
from sites.tables.formats.list_entries import ListedAirport, Reading
from sites.tables.table import Remark, Source, Table


def plan_fcc_file(
    file: IO[bytes],
    source: Source,
    chosen_code: str,
    actor: User | None,
    progress: Callable[[float], None] = lambda _: None,
) -> Plan:
    """Plan it for the chosen airport, or else for all that the actor coordinates."""
    plan, airports = Plan(Table(source)), Airports(actor)
    wanted = [airports.writable(chosen_code)] if chosen_code else airports.coordinated

    def read(listed: Sequence[ListedAirport]) -> Reading:
        return read_fcc_file(file, source, listed, progress)

    targets: dict[str, AirportPlan] = {}
    reading = plan_listings(plan, wanted, targets, read)
    plan.airports, plan.rows_elsewhere = list(targets.values()), reading.rows_elsewhere
    plan.notices = sorted({*reading.notices, *plan.notices}, key=_place)
    plan.set_aside = sorted({*reading.set_aside, *plan.set_aside}, key=_place)
    plan.outcomes.sort(key=lambda outcome: (outcome.airport, outcome.row))
    if not chosen_code and not (targets or plan.set_aside or any(one.listings.exists() for one in wanted)):
        ask_for_airport(plan, airports, "The list has nothing near your airports. Which airport is it for?")
    return plan


def _place(remark: Remark) -> tuple[int, str]:
    return remark.row or 0, remark.message
