"""Which airport each row belongs to, and whether this user may write there."""

from django.contrib.auth.models import User

from sites.airports.lookup import typed_airport
from sites.airports.models import Airport
from sites.base.geometry import FEET_PER_MILE, MAX_MILES, rough_distance_ft
from sites.base.values.text import quoted
from sites.errors import InputError
from sites.importing.listings.comparison import plan_listings
from sites.importing.plan import AirportPlan, Plan
from sites.people.access import Access, access_of
from sites.tables.formats.nasr_sites import sites_near
from sites.tables.formats.public_lists import listed_airport
from sites.tables.table import Question, Remark


class Airports:
    """Airports by any of their codes: those on file, read in one query, then those that could be added."""

    def __init__(self, actor: User | None) -> None:
        self.access = access_of(actor) if actor else Access(is_administrator=True)
        self.on_file = list(Airport.objects.all())
        self.coordinated = [airport for airport in self.on_file if self.access.coordinates(airport.pk)]
        self.by_listed_code = {getattr(a, kind): a for kind in ("faa", "code") for a in self.on_file}
        self.by_code = {airport.iata: airport for airport in self.on_file} | self.by_listed_code
        self.twice_on_file = {a.iata for a in self.on_file if self.by_code[a.iata] is not a} - {
            a.code for a in self.on_file
        }

    def writable(self, code: str) -> Airport:
        """The airport on file, or an unsaved one that the import would add."""
        code = code.strip().upper()
        if code in self.twice_on_file:
            typed_airport(code)  # which refuses it if both are in the US
        if code not in self.by_code:
            known = typed_airport(code)
            if known is None:
                raise InputError(f"No airport has the code {quoted(code)}. Correct it, or add the airport first.")
            self.by_code[code] = self.by_code.setdefault(known.code, Airport(**known._asdict()))
        airport = self.by_code[code]
        if airport.pk and not self.access.coordinates(airport.pk):
            raise InputError(f"You are not a coordinator of {airport.code}.")
        return airport

    def listed(self, code: str) -> str:
        """The code on file of a public list's airport, or the one that it would get."""
        if code and code in self.by_listed_code:
            return self.by_listed_code[code].code
        return known.code if (known := listed_airport(code)) else ""


def sort_rows_by_airport(plan: Plan, chosen_code: str, actor: User | None) -> None:
    """Fill `plan.airports`. A row that the user may not write is an error."""
    airports = Airports(actor)
    chosen = airports.writable(chosen_code) if chosen_code else None
    by_code: dict[str, AirportPlan] = {}
    sort = _sort_stations if plan.table.source == "stations" else _sort_listed
    sort(plan, airports, chosen, by_code)
    plan.airports = list(by_code.values())


def ask_for_airport(plan: Plan, airports: Airports, text: str) -> None:
    plan.questions.append(Question("airport", text, {airport.code: airport.name for airport in airports.coordinated}))


def _sort_stations(plan: Plan, airports: Airports, chosen: Airport | None, by_code: dict[str, AirportPlan]) -> None:
    header = plan.table.headers_by_field.get("airport", "airport")
    codes = [row.airport for row in plan.table.rows]
    # With questions open there are no rows yet, but a missing column is known and can be asked about with them.
    unnamed = not any(codes) if codes else plan.table.columns and "airport" not in plan.table.headers_by_field
    if unnamed and not chosen:
        ask_for_airport(plan, airports, "The table names no airport. Which one are these stations at?")
        return
    for row, code in zip(plan.table.rows, codes, strict=True):
        try:
            airport = airports.writable(code) if code else chosen
        except InputError as error:
            if chosen and code.upper() in airports.by_code:
                plan.rows_elsewhere += 1
            else:
                plan.errors.append(Remark(row.number, header, str(error)))
            continue
        if airport is None:
            plan.errors.append(Remark(row.number, header, "The airport is needed."))
        elif chosen and airport is not chosen:
            plan.rows_elsewhere += 1
        else:
            by_code.setdefault(airport.code, AirportPlan(airport)).rows.append(row)


def _sort_listed(plan: Plan, airports: Airports, chosen: Airport | None, by_code: dict[str, AirportPlan]) -> None:
    """A public list covers a country or the world. Take the chosen airport from it, or else those of this user."""
    ours = [chosen] if chosen else airports.coordinated
    wanted = {airport.code: airport for airport in ours}
    by_listed_code = {code: wanted.get(airports.listed(code)) for code in set(plan.table.listed_airports.values())}
    by_row = {number: by_listed_code[code] for number, code in plan.table.listed_airports.items()}
    set_aside, notices, plan.set_aside, plan.notices = plan.set_aside, plan.notices, [], []
    site_rows, always_on = _plan_sites(plan, ours, by_code)
    plan.rows_elsewhere = sum(airport is None and number not in site_rows for number, airport in by_row.items())
    by_row |= dict.fromkeys(site_rows)
    plan.set_aside += [remark for remark in set_aside if not remark.row or by_row[remark.row]]
    plan.notices += [remark for remark in notices if not remark.row or by_row[remark.row]]
    if not chosen and not site_rows and not any(by_row.values()):
        ask_for_airport(plan, airports, "The list has none of your airports. Which airport is to be taken from it?")
    for row in plan.table.rows:
        if (airport := by_row[row.number]) is None:
            continue
        miles = rough_distance_ft(airport.origin, row.near) / FEET_PER_MILE if row.near else 0
        if miles > MAX_MILES:
            plan.set_aside.append(Remark(row.number, "", f"The list puts it {miles:,.0f} miles from {airport.code}."))
        elif site_row := always_on.get((airport.code, row.values.get("frequency_mhz"))):
            plan.set_aside.append(Remark(row.number, "", f"Row {site_row} has this channel with its own position."))
        else:
            by_code.setdefault(airport.code, AirportPlan(airport)).rows.append(row)


def _plan_sites(
    plan: Plan, airports: list[Airport], by_code: dict[str, AirportPlan]
) -> tuple[set[int], dict[tuple[str, object], int]]:
    """Plan NASR's sites near these airports. Give their rows, and by airport and channel those that always send."""
    table = plan.table
    if table.source != "nasr":
        return set(), {}
    row_count = len(table.listed_airports)
    reading = plan_listings(plan, airports, by_code, lambda listed: sites_near(table.sites, listed, row_count))
    plan.set_aside += reading.set_aside
    near = [(code, entry) for code, entries in reading.entries.items() for entry in entries]
    rows = {entry.row for _, entry in near} | {remark.row or 0 for remark in reading.set_aside}
    return rows, {(code, one.values["frequency_mhz"]): one.row for code, one in near if one.values.get("duty_cycle")}
