"""From a file to the plan of what importing it would do."""

import io
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence

from django.contrib.auth.models import User

from sites.base.values import is_blank
from sites.base.values.text import quoted
from sites.equipment.models import stored_catalogue
from sites.importing.listings.doubles import warn_of_doubles
from sites.importing.listings.files import plan_fcc_file
from sites.importing.plan import AirportPlan, Options, Plan
from sites.importing.plan.airports import sort_rows_by_airport
from sites.importing.plan.doubts import check_for_sense
from sites.importing.plan.left_out import plan_worklist
from sites.importing.plan.licensees import StationsByRow, settle_licensees
from sites.importing.plan.runways import plan_runways
from sites.importing.plan.stations import Inventory, compare_with_inventory, validate_rows
from sites.importing.report import counted
from sites.stations.fields import ANTENNA_COLUMNS, POSITION_COLUMNS, StationData
from sites.stations.models import AntennaPair, Transmitter
from sites.stations.services.inventory import station_data_by_pk
from sites.tables.formats.fcc import fcc_source
from sites.tables.reader import read_table
from sites.tables.table import Remark, text_of

_OF_PUBLIC_LISTS = ("atc", "broadcast", "other")  # services
_MOST_NAMED = 10


def plan_import(
    data: bytes, options: Options, actor: User | None, progress: Callable[[float], None] = lambda _: None
) -> Plan:
    """With no actor, as from the command line, any airport may be written."""
    if source := fcc_source(file := io.BytesIO(data)):
        return plan_fcc_file(file, source, options.airport, actor, progress)
    table = read_table(data, options)
    plan = Plan(
        table, notices=[*table.notices], set_aside=[*table.set_aside], questions=[*table.questions], options=options
    )
    progress(0.2)
    # Airports are read before their stations, so that a change in between shows as a stale version when applying.
    sort_rows_by_airport(plan, options.airport, actor)
    if table.questions:
        return plan
    if table.source == "runways":
        plan_runways(plan)
    else:
        _plan_stations(plan, options, actor, progress)
    for remarks in (plan.errors, plan.notices, plan.set_aside):
        remarks.sort(key=lambda remark: remark.row or 0)
    plan.outcomes.sort()
    return plan


def _plan_stations(plan: Plan, options: Options, actor: User | None, progress: Callable[[float], None]) -> None:
    catalogue, inventories = stored_catalogue(), _inventories(plan.airports)
    work: list[tuple[AirportPlan, StationsByRow, Inventory]] = []
    rows_done = 0
    for target in plan.airports:
        inventory = inventories[target.airport.code]
        work.append((target, validate_rows(plan, target, inventory, catalogue), inventory))
        rows_done += len(target.rows)
        progress(0.2 + 0.7 * rows_done / max(1, len(plan.table.rows)))
    settle_licensees(plan, work, options.licensees)
    for target, stations, inventory in work:
        if plan.table.source == "stations":
            check_for_sense(plan, target, stations, inventory)
        compare_with_inventory(plan, target, stations, inventory, actor)
        progress(0.9)
    if plan.table.source == "stations":
        warn_of_doubles(plan)
        _warn_of_absent_stations(plan, inventories)
        plan_worklist(plan, {number: one for _, stations, _ in work for number, one in stations.items()})
    _warn_of_cleared_values(plan)
    _warn_of_lost_measurements(plan, inventories)


def _inventories(targets: Sequence[AirportPlan]) -> Mapping[str, Inventory]:
    inventories: dict[str, dict[str, StationData]] = defaultdict(dict)
    stations = Transmitter.objects.current().filter(airport__in=[t.airport.pk for t in targets if t.airport.pk])
    for data in station_data_by_pk(stations).values():
        inventories[data.airport][data.name.casefold()] = data
    return inventories


def _warn_of_absent_stations(plan: Plan, inventories: Mapping[str, Inventory]) -> None:
    """A table that names four in five of an airport's company radios is its whole list: the rest may be gone."""
    for target in plan.airports:
        inventory, code = inventories[target.airport.code], target.airport.code
        company = {key: one.name for key, one in inventory.items() if one.service not in _OF_PUBLIC_LISTS}
        named = {text_of(row.values["name"]).casefold() for row in target.rows}
        absent = sorted(company[key] for key in company.keys() - named)
        if absent and 5 * len(absent) <= len(company):
            more = f" and {len(absent) - _MOST_NAMED:,} more" * (len(absent) > _MOST_NAMED)
            message = (
                f"On file at {code}, and in no row that was read: {', '.join(absent[:_MOST_NAMED])}{more}. "
                "An import removes no station, so decommission any that is gone."
            )
            plan.notices.append(Remark(None, "", message, weighty=True))


def _warn_of_cleared_values(plan: Plan) -> None:
    """As when the blank template is partly filled in for stations on file. A position only changes its form."""
    headers, typed = plan.table.headers_by_field, {row.number: row.values for row in plan.table.rows}
    cleared = Counter(
        column
        for outcome in plan.outcomes
        if outcome.action == "changed"
        for column, _, _ in outcome.changes
        if column in headers and column not in POSITION_COLUMNS and is_blank(typed[outcome.row][column])
    )
    for column in cleared:
        count = counted(cleared[column], "station")
        message = f"Its empty cells clear what is on file for {count}. To keep that, leave the column out."
        plan.notices.append(Remark(None, headers[column], message, weighty=True))


def _warn_of_lost_measurements(plan: Plan, inventories: Mapping[str, Inventory]) -> None:
    pairs = AntennaPair.objects.filter(antenna_a__airport__in=[t.airport.pk for t in plan.airports if t.airport.pk])
    ends = pairs.values_list("antenna_a__airport__code", "antenna_a__name", "antenna_b__name")
    measured = {(code, name) for code, *names in ends for name in names}
    for outcome in plan.outcomes:
        if outcome.action == "changed" and any(
            change[0] in (*ANTENNA_COLUMNS, "antenna") for change in outcome.changes
        ):
            antenna = inventories[outcome.airport][outcome.name.casefold()].antenna
            if (outcome.airport, antenna) in measured:
                message = f"Distances and isolations measured at antenna {quoted(antenna)} will no longer apply to it."
                plan.notices.append(Remark(outcome.row, "", message, weighty=True))
