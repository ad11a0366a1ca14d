"""Plans what a list's entries do at each airport: which are new, changed or gone, and which need the coordinator."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from copy import copy
from typing import Any

from sites.airports.models import Airport
from sites.base.radio import MAX_STATIONS
from sites.base.values import format_channel
from sites.equipment.models import stored_catalogue
from sites.errors import FieldErrors
from sites.importing.listings import rows
from sites.importing.listings.inventory import Inventory
from sites.importing.listings.matching import apart_ft, match_stations, same_spot_ft
from sites.importing.listings.models import Listing
from sites.importing.listings.wording import task_detail
from sites.importing.plan import Action, AirportPlan, FollowUp, Outcome, Plan
from sites.licensees.lookalikes import plain_name
from sites.licensees.models import Licensee, OtherName
from sites.stations.fields import StationData
from sites.stations.rows import changed_cells
from sites.tables.formats.list_entries import Entry, Gone, ListedAirport, Reading, miles_between
from sites.tables.formats.uls import LAND_MOBILE_USE
from sites.tables.table import Remark

NEAR_BROADCASTER_MILES = 3  # a farther one is nobody's to look into
MAX_NAMED = 10
_SAME_HEIGHT_FT = 5
Task = Listing.Task


def plan_listings(
    plan: Plan,
    airports: Sequence[Airport],
    targets: dict[str, AirportPlan],
    read: Callable[[Sequence[ListedAirport]], Reading],
) -> Reading:
    """Read the list for these airports, and add what it does to the plan and to `targets`, which are by code."""
    on_file: dict[int | None, list[Listing]] = defaultdict(list)
    known = Listing.objects.filter(source=plan.table.source, airport__in=[one.pk for one in airports if one.pk])
    for listing in known.order_by("pk"):
        on_file[listing.airport_id].append(listing)
    reading = read([_listed_airport(airport, on_file[airport.pk]) for airport in airports])
    catalogue, licensees = stored_catalogue(), _Licensees()
    licensees.learn(entry for entries in reading.entries.values() for entry in entries)
    for airport in airports:
        entries, earlier = reading.entries.get(airport.code, []), on_file[airport.pk]
        gone = {one.key: why for one in earlier if (why := reading.gone.get((airport.code, one.key)))}
        silent = [one for one in earlier if not one.gone and one.key not in gone]
        if entries or gone:
            target = targets.setdefault(airport.code, AirportPlan(airport))
            comparison = _Comparison(plan, target, Inventory(airport, catalogue), earlier)
            seen = comparison.run([licensees.settled(entry) for entry in entries], gone)
            silent = [one for one in silent if one.pk not in seen]
        if silent:
            message = (
                f"At {airport.code}, this file says nothing of {_named(silent)}. It may cover only a day or an area"
            )
            plan.notices.append(Remark(None, "", f"{message}, so that does not count as gone."))
    saved = {station.licensee for target in targets.values() for station in target.to_save}
    plan.new_licensees = sorted(saved - licensees.on_file - {""})
    return reading


def _listed_airport(airport: Airport, listings: Iterable[Listing]) -> ListedAirport:
    earlier = [
        Entry(0, one.key, one.listed, one.assumed, one.holder, one.region, one.as_of)
        for one in listings
        if not one.gone
    ]
    return ListedAirport(airport.code, airport.origin, airport.elevation_ft, airport.faa, earlier)


def _named(things: Sequence[object]) -> str:
    more = f" and {len(things) - MAX_NAMED:,} more" * (len(things) > MAX_NAMED)
    return ", ".join(map(str, things[:MAX_NAMED])) + more


class _Licensees:
    """Ties a licence's holder to the licensee on file whose name differs only in case and legal form."""

    def __init__(self) -> None:
        self.on_file = set(Licensee.objects.values_list("name", flat=True))
        names = [*OtherName.objects.values_list("name", "licensee__name"), *((n, n) for n in sorted(self.on_file))]
        self._exact = {spelling.casefold(): name for spelling, name in names}
        self._alike = {plain_name(spelling): name for spelling, name in names}

    def learn(self, entries: Iterable[Entry]) -> None:
        """Take in new holders. A city has hundreds in land mobile who never deal with the airport, and are left out."""
        for entry in entries:
            if (holder := entry.values.get("licensee")) and entry.values.get("use") != LAND_MOBILE_USE:
                self._alike.setdefault(plain_name(holder), holder)

    def settled(self, entry: Entry) -> Entry:
        """The entry with its licensee's name as on file, and without its blanks."""
        holder = entry.values.get("licensee", "")
        name = holder and (self._exact.get(holder.casefold()) or self._alike.get(plain_name(holder), ""))
        values = entry.values | {"licensee": name}
        return entry._replace(values={column: value for column, value in values.items() if value not in (None, "")})


class _Comparison:
    """One airport's share of a list, against its stations and the listings of earlier files."""

    def __init__(self, plan: Plan, target: AirportPlan, inventory: Inventory, earlier: Sequence[Listing]) -> None:
        self.plan, self.target, self.inventory = plan, target, inventory
        self.code = target.airport.code
        self.before = {listing.pk: listing for listing in earlier}
        self.listings = {listing.key: copy(listing) for listing in earlier}
        self.stations = dict(inventory.stations)  # as they will be
        self.created: dict[str, StationData] = {}  # by the listing's key
        self.older: list[Listing] = []

    def run(self, entries: Sequence[Entry], gone: Mapping[str, Gone]) -> set[int]:
        """Plan it, and give the keys of the earlier listings that the file has."""
        self._follow_new_keys(entries, gone.keys())
        for key, why in gone.items():
            if key in self.listings:
                self._mark_gone(self.listings[key], why)
        current = [entry for entry in entries if self._take(entry)]
        # One whose station was decommissioned may since have been surveyed under another name.
        unlinked = (entry for entry in current if self.listings[entry.key].station_id not in self.stations)
        self._link([entry for entry in unlinked if not entry.held_back])
        wanted = [entry for entry in current if not self.listings[entry.key].station_id]
        has_room = len(self.stations) + len(wanted) <= MAX_STATIONS
        for entry in current:
            listing = self.listings[entry.key]
            if listing.station_id:
                self._update(entry, listing, listing.station_id)
            else:
                self._add(entry, listing, has_room)
        self._finish()
        return {self.listings[entry.key].pk for entry in entries}

    def _follow_new_keys(self, entries: Sequence[Entry], gone_keys: Collection[str]) -> None:
        """A modified licence may number its locations anew. Its channel is then the same radio, and not gone."""

        def radio(values: Mapping[str, Any]) -> tuple[str, str, str]:
            return values.get("call_sign", ""), values.get("use", ""), values["frequency_mhz"]

        left = {radio(self.listings[key].listed): key for key in gone_keys if "call_sign" in self.listings[key].listed}
        for entry in entries:
            if entry.key not in self.listings and (old_key := left.pop(radio(entry.values), None)):
                self.listings[entry.key] = self.listings.pop(old_key)
                self.listings[entry.key].key = entry.key

    def _is_older(self, listing: Listing, as_of: str) -> bool:
        is_older = bool(as_of) and as_of < listing.as_of
        if is_older:
            self.older.append(listing)
        return is_older

    def _mark_gone(self, listing: Listing, gone: Gone) -> None:
        if self._is_older(listing, gone.as_of):
            return
        listing.gone, listing.as_of = gone.why, gone.as_of or listing.as_of
        is_studied = listing.station_id in self.stations and not listing.tentative
        listing.task = Task.GONE if is_studied else ""
        if not is_studied:
            self._notice(None, f"{listing} is gone, and no station at {self.code} rests on it. {gone.why}")

    def _take(self, entry: Entry) -> bool:
        """Put the entry in its listing, unless a later record is there."""
        new = Listing(source=self.plan.table.source, key=entry.key, task=Task.NOT_ADDED)
        listing = self.listings.setdefault(entry.key, new)
        if self._is_older(listing, entry.as_of):
            return False
        if listing.gone:
            listing.gone, listing.task = "", ""
            if listing.station_id not in self.stations:
                listing.station_id, listing.written, listing.tentative, listing.task = None, {}, False, Task.NOT_ADDED
        values, assumed = dict(entry.values), dict(entry.assumed)
        if "height_ft" in assumed and "height_ft" not in listing.assumed and _same_top(values, listing.listed):
            del assumed["height_ft"]  # recent FM rows lack the height above ground that an earlier file gave
            values |= {column: listing.listed[column] for column in ("height_ft", "ground_elevation_ft")}
        listing.listed, listing.assumed = values, assumed
        listing.holder, listing.region, listing.as_of = entry.holder[:200], entry.region[:20], entry.as_of
        return True

    def _link(self, entries: Sequence[Entry]) -> None:
        held = {(one.station_id, one.listed["frequency_mhz"]) for one in self.listings.values() if not one.gone}
        linked = {pk for pk, _ in held}
        # A radio with several channels may stand for a listing on each.
        free = {pk: station for pk, station in self.stations.items() if pk not in linked or station.other_channels}
        by_key = {entry.key: entry for entry in entries}
        for key, match in match_stations(entries, free, self.inventory.places).items():
            if (match.station_id, by_key[key].values["frequency_mhz"]) not in held:
                listing = self.listings[key]
                listing.station_id, listing.tentative, listing.why_not_added = match.station_id, match.tentative, ""
                listing.task, listing.written = Task.ELSEWHERE if match.tentative else "", {}

    def _add(self, entry: Entry, listing: Listing, has_room: bool) -> None:
        if not listing.task:
            self.plan.set_aside.append(Remark(entry.row, "", f"It was dismissed at {self.code}."))
            return
        why = entry.held_back or f"{self.code} has no room for all: its limit is {MAX_STATIONS:,}." * (not has_room)
        if not why:
            try:
                station, listing.written, _ = rows.new_station(listing, self.inventory.names, self.inventory.context)
            except FieldErrors as error:
                why = f"The list's values cannot be used. {error}"
            else:
                self.inventory.names.add(station.name.casefold())
                self.created[listing.key] = station
                listing.task = Task.ADDED if self._is_worth_checking(listing) else ""
                self._outcome(entry, station, "created")
        listing.why_not_added = why[:500]
        if why:
            self.plan.set_aside.append(Remark(entry.row, "", why))

    def _is_worth_checking(self, listing: Listing) -> bool:
        if listing.listed["service"] == "broadcast" and listing.position:
            return miles_between(self.target.airport.origin, listing.position) <= NEAR_BROADCASTER_MILES
        return listing.source != "nasr"

    def _update(self, entry: Entry, listing: Listing, station_id: int) -> None:
        old = self.stations.get(station_id)
        if old is None:
            self.plan.set_aside.append(Remark(entry.row, "", f"Its station at {self.code} was decommissioned."))
            return
        new = old if listing.tentative else self._merged(entry, listing, old)
        self.stations[station_id] = new
        earlier = self.before.get(listing.pk)
        if not earlier or (earlier.position, earlier.station_id) != (listing.position, station_id):
            distance_ft = apart_ft(listing.position, new, self.inventory.places)
            if listing.tentative or (distance_ft or 0) > same_spot_ft(new.service):
                listing.task = Task.ELSEWHERE
        self._outcome(entry, new, "unchanged" if new == old else "changed", changed_cells(old, new))

    def _merged(self, entry: Entry, listing: Listing, old: StationData) -> StationData:
        try:
            merged = rows.merge(listing, old, self.inventory.context, fixed=self.inventory.is_fixed(old))
        except FieldErrors as error:
            self._notice(entry.row, f"{old.name} is left as it is, because the list's values do not fit it. {error}")
            return old
        listing.written = merged.written
        earlier = self.before[listing.pk].listed if listing.pk else listing.listed
        news = [
            f"{rows.in_words(group)} ({', '.join(str(listing.listed[c]) for c in group if c in listing.listed)})"
            for group in merged.kept
            if any(earlier.get(column) != listing.listed.get(column) for column in group)
        ]
        if news:
            self._notice(entry.row, f"{old.name} keeps what is on file, though the list has a new {', '.join(news)}.")
        return merged.station

    def _finish(self) -> None:
        changed = [station for pk, station in self.stations.items() if station != self.inventory.stations[pk]]
        self.target.to_save += [*changed, *self.created.values()]
        for key, listing in self.listings.items():
            earlier = self.before.get(listing.pk)
            if earlier and earlier.state == listing.state:
                continue
            station = self.created.get(key) or self.stations.get(listing.station_id or 0)
            self.target.listings.append((listing, station.name if station else ""))
            if listing.task and (not earlier or earlier.task != listing.task):
                detail = task_detail(listing, station, self.inventory.places)
                self.plan.follow_ups.append(FollowUp(self.code, str(listing), str(listing.task), detail))
        if self.older:
            self._notice(None, f"At {self.code}, a later record is on file for {_named(self.older)}, and is kept.")

    def _outcome(
        self, entry: Entry, station: StationData, action: Action, changes: tuple[tuple[str, str, str], ...] = ()
    ) -> None:
        shown = (format_channel(station.channel), station.licensee, station.power_w, station.height_ft, station.located)
        self.plan.outcomes.append(Outcome(entry.row, self.code, station.name, action, *shown, changes, station.rough))
        if action != "unchanged":
            listing = self.listings[entry.key]
            for column, how in listing.assumed.items():
                if column in listing.written:
                    self._notice(entry.row, how)

    def _notice(self, row: int | None, message: str) -> None:
        self.plan.notices.append(Remark(row, "", message))


def _same_top(values: Mapping[str, Any], earlier: Mapping[str, Any]) -> bool:
    """Whether both put the antenna equally high above sea level."""
    tops = [one["height_ft"] + one["ground_elevation_ft"] for one in (values, earlier) if "ground_elevation_ft" in one]
    return len(tops) == 2 and abs(tops[0] - tops[1]) <= _SAME_HEIGHT_FT
