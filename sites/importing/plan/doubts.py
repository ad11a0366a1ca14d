"""Check a table's figures for sense among the airport's stations, and take the coordinator's word for some."""

from sites.importing.plan import AirportPlan, Doubt, Plan
from sites.importing.plan.licensees import StationsByRow
from sites.importing.plan.stations import Inventory
from sites.stations.validation.confirmations import OWN_ANTENNA, confirming
from sites.stations.validation.plausibility import values_to_confirm
from sites.tables.table import Remark


def check_for_sense(plan: Plan, target: AirportPlan, stations: StationsByRow, inventory: Inventory) -> None:
    """Fill `plan.doubts`, and confirm in `stations` what the options confirm. A doubt costs no row."""
    numbers = {station.name: number for number, station in stations.items()}
    standing = {**inventory, **{station.name.casefold(): station for station in stations.values()}}
    headers, airport = plan.table.headers_by_field, target.airport
    for unusual in values_to_confirm(standing.values(), airport.origin, airport.elevation_ft):
        if (number := numbers.get(unusual.station)) is None:
            continue
        said = map(str.strip, plan.options.confirmed.get(str(number), "").split(";"))
        confirmed, header = unusual.confirmation in said, headers.get(unusual.column, unusual.column)
        if unusual.key == OWN_ANTENNA and not confirmed:
            continue  # one question covers all such rows
        plan.doubts.append(Doubt(number, header, unusual.message, unusual.confirmation, confirmed))
        if confirmed:
            stations[number] = confirming(stations[number], [unusual.key])
        else:
            advice = "Until it is corrected or confirmed, no study is clear."
            plan.notices.append(Remark(number, header, f"{unusual.message} {advice}", weighty=True))
