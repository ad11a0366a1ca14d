"""Plan one airport's stations: validate its rows, and compare them with the inventory."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from django.contrib.auth.models import User

from sites.airports.workflow import declared_rules, workflow
from sites.base.radio import MAX_STATIONS, format_channels
from sites.base.values import is_blank, parse_frequency
from sites.base.values.text import quoted
from sites.equipment.catalogue import Catalogue
from sites.errors import FieldErrors
from sites.importing.plan import Action, AirportPlan, Outcome, Plan
from sites.stations.fields import ANTENNA_COLUMNS, HEIGHT_COLUMNS, PLACE_COLUMNS, POSITION_COLUMNS, StationData
from sites.stations.places import Places
from sites.stations.rows import changed_cells, to_row, without_restated
from sites.stations.validation import StationContext, antenna_sites
from sites.stations.validation.equipment import catalogue_radio, without_tied_type
from sites.tables.meaning.locations import over_other_columns
from sites.tables.rows import check_rows, error_remarks
from sites.tables.table import Remark, Row, text_of

Inventory = Mapping[str, StationData]  # by name, in lower case


def validate_rows(
    plan: Plan, target: AirportPlan, inventory: Inventory, catalogue: Catalogue
) -> dict[int, StationData]:
    """The good rows' stations, as they would be with the bad rows left out."""
    airport = target.airport
    # An answer on file stays valid after its rule is retired, so that an export still imports.
    declarable = {rule.id for rule in declared_rules()}
    declarable |= {rule for old in inventory.values() for rule, _ in old.declarations}
    antennas = antenna_sites(inventory.values())
    context = StationContext(
        catalogue, airport.origin, airport.code, antennas=antennas, declarable=declarable, places=Places(airport)
    )
    rows = target.rows if plan.table.source == "stations" else _not_on_file(plan, target.rows, inventory)
    rows = [_over_the_inventory(row, inventory, context) for row in rows]
    rows = _within_the_limit(plan, rows, inventory, airport.code)
    while True:
        checked = check_rows(plan.table, rows, context)
        errors = checked.errors + _unplaced_proposals(plan, checked.stations)
        if not errors:
            plan.notices += checked.notices
            return checked.stations
        # A good row may have taken its antenna's position from a bad one, so what remains is checked again.
        plan.errors += errors
        bad = {error.row for error in errors}
        rows = [row for row in rows if row.number not in bad]


def compare_with_inventory(
    plan: Plan, target: AirportPlan, stations: Mapping[int, StationData], inventory: Inventory, actor: User | None
) -> None:
    """Decide whether each good row is created, changed, proposed or left alone."""
    actions = {number: _action(station, inventory.get(station.name.casefold())) for number, station in stations.items()}
    _review_proposals(plan, target, stations, actions, actor)
    for number, action in actions.items():
        station = stations[number]
        old = inventory.get(station.name.casefold())
        if action != "unchanged":
            (target.to_propose if action == "proposed" else target.to_save).append(station)
        changes = changed_cells(old, _with_status_of(old, station)) if old and action != "unchanged" else ()
        plan.outcomes.append(_outcome(number, station, action)._replace(changes=changes))


def _outcome(number: int, station: StationData, action: Action) -> Outcome:
    shown = (format_channels(station.channels), station.licensee, station.power_w, station.height_ft, station.located)
    return Outcome(number, station.airport, station.name, action, *shown, rough=station.rough)


def _with_status_of(old: StationData, station: StationData) -> StationData:
    return station if station.status == old.status else replace(station, status=old.status)


def _action(station: StationData, old: StationData | None) -> Action:
    if old and old == _with_status_of(old, station):
        return "unchanged"
    if station.status == "proposed":
        return "proposed"
    return "changed" if old else "created"


def _review_proposals(
    plan: Plan, target: AirportPlan, stations: Mapping[int, StationData], actions: dict[int, Action], actor: User | None
) -> None:
    """Leave alone a row that a proposal asks for already, and refuse one that no proposal could hold."""
    numbers = [number for number, action in actions.items() if action == "proposed"]
    verdicts = (
        workflow().review_imported(target.airport, [stations[number] for number in numbers], actor) if numbers else []
    )
    for number, verdict in zip(numbers, verdicts, strict=True):
        if isinstance(verdict, FieldErrors):
            del actions[number]
            plan.errors += error_remarks(number, verdict, plan.table.headers_by_field)
        elif verdict == "pending":
            actions[number] = "unchanged"


def _name_key(row: Row) -> str:
    return text_of(row.values["name"]).casefold()


def _not_on_file(plan: Plan, rows: Sequence[Row], inventory: Inventory) -> list[Row]:
    """A public list only adds channels. A station on file may have been surveyed, and is never touched."""
    public = (old for old in inventory.values() if old.service in ("atc", "other") and old.role != "receiver")
    by_carrier = {carrier_hz: old for old in public for carrier_hz, _ in old.channels}
    new = []
    for row in rows:
        channel = parse_frequency(row.values["frequency_mhz"]).channel
        if old := inventory.get(_name_key(row)) or by_carrier.get(channel.carrier_hz):
            plan.outcomes.append(_outcome(row.number, old, "unchanged"))
        else:
            new.append(row)
    return new


def _over_the_inventory(row: Row, inventory: Inventory, context: StationContext) -> Row:
    """A column that the table lacks keeps its value on file. Validation keeps a position that is left empty."""
    values = row.values | {"airport": context.airport}
    old = inventory.get(_name_key(row))
    if old is None:
        return row._replace(values=values)
    values = {key: value for key, value in values.items() if key not in row.unknown or not is_blank(value)}
    values["extra"] = over_other_columns(values, dict(old.extra))
    kept = without_tied_type(without_restated(to_row(old), values), values, context.catalogue)
    typed_antenna = values.get("antenna", old.antenna)
    antenna = (old.name if is_blank(typed_antenna) else text_of(typed_antenna)).casefold()
    if antenna != old.antenna.casefold() and antenna in context.antennas_by_key:
        not_kept: Sequence[str] = ANTENNA_COLUMNS  # it moves to another antenna, which has its own
    elif antenna == old.antenna.casefold() or not all(is_blank(values.get(column)) for column in POSITION_COLUMNS):
        not_kept = POSITION_COLUMNS
    else:  # its antenna is renamed, and stays where it is
        not_kept = ()
        values = {key: value for key, value in values.items() if key not in ANTENNA_COLUMNS or not is_blank(value)}
    for pair in (HEIGHT_COLUMNS, PLACE_COLUMNS):  # one of the two replaces the other
        if not all(is_blank(values.get(column)) for column in pair):
            not_kept = (*not_kept, *pair)
    model = values.get("radio_model")
    if model is not None and (is_blank(model) or catalogue_radio(text_of(model), context.catalogue.radios)):
        not_kept = (*not_kept, "radio")  # with no column of its own, the radio's type is in this one
    kept = {column: value for column, value in kept.items() if column not in not_kept}
    return row._replace(values=kept | values | {"name": old.name})


def _within_the_limit(plan: Plan, rows: list[Row], inventory: Inventory, code: str) -> list[Row]:
    """All of an airport's new rows are refused together: which to keep is not for an import to choose."""
    new = [row for row in rows if _name_key(row) not in inventory]
    total = len(inventory) + len({_name_key(row) for row in new})
    if total <= MAX_STATIONS:
        return rows
    message = f"{code} would have {total:,} stations, and an airport's limit is {MAX_STATIONS:,}."
    plan.errors += [Remark(row.number, "", message) for row in new]
    return [row for row in rows if _name_key(row) in inventory]


def _unplaced_proposals(plan: Plan, stations: Mapping[int, StationData]) -> list[Remark]:
    headers = plan.table.headers_by_field
    column = headers.get("latitude") or headers.get("east_ft", "latitude")
    return [
        Remark(number, column, f"{quoted(station.name)} is proposed, and a proposal needs its position.")
        for number, station in stations.items()
        if station.status == "proposed" and not station.located
    ]
