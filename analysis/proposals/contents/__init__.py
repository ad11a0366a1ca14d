"""What a proposal asks for, as it was typed and once it is checked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from analysis.proposals.contents.assumptions import marked
from analysis.proposals.contents.differences import rebased
from analysis.proposals.contents.inventory import Inventory
from analysis.proposals.models import Revision
from sites.base.radio import format_channels
from sites.errors import FieldErrors
from sites.stations.fields import StationData
from sites.stations.rows import to_row
from sites.stations.validation import Notice

MAX_ENTRIES_PER_PROPOSAL = 50
MAX_FITTINGS_PER_PROPOSAL = 300  # a whole roof at a hub can call for a filter on most radios near it
LEEWAY_FIELDS = ("move_across_ft", "move_up_ft", "least_power_w")


@dataclass(frozen=True, kw_only=True)
class Contents:
    """What a proposal asks for, as typed: nothing in it is validated."""

    stations: Sequence[Mapping[str, Any]] = ()  # rows to add or change
    removals: Sequence[str] = ()
    fittings: Sequence[Mapping[str, Any]] = ()  # {"station", "filters", "radio"}
    note: str = ""
    move_across_ft: object = None
    move_up_ft: object = None
    least_power_w: object = None
    # By name, the rows that the changes were made from. With these, every other row must be a new station.
    # With None, a row changes the licensee's station of its name if there is one.
    before: Mapping[str, Mapping[str, Any]] | None = None


@dataclass(kw_only=True)
class CheckedContents:
    """Contents that have passed `check_contents`."""

    records: list[StationData] = field(default_factory=list)
    removals: list[str] = field(default_factory=list)
    fittings: list[dict[str, str]] = field(default_factory=list)
    fitted: list[StationData] = field(default_factory=list)  # the other tenants' stations with their fittings
    before: dict[str, dict[str, Any]] = field(default_factory=dict)
    assumed: dict[str, list[str]] = field(default_factory=dict)  # by name, the columns that AFC filled in
    leeway: dict[str, float | None] = field(default_factory=dict)
    note: str = ""
    notices: list[Notice] = field(default_factory=list)

    @property
    def title(self) -> str:
        parts = [
            f"Change {one.name}" if one.name in self.before else f"{one.name} on {format_channels(one.channels)} MHz"
            for one in self.records
        ]
        parts += [f"Remove {name}" for name in self.removals]
        return parts[0] + (f" and {len(parts) - 1} more" if len(parts) > 1 else "")


def require_within_limits(contents: Contents) -> None:
    for name in ("stations", "removals", "fittings"):
        most = MAX_FITTINGS_PER_PROPOSAL if name == "fittings" else MAX_ENTRIES_PER_PROPOSAL
        if len(getattr(contents, name)) > most:
            refusal = f"A proposal can hold at most {most} {name}. Split it into several."
            raise FieldErrors({name: refusal})


def contents_of(revision: Revision) -> Contents:
    return Contents(
        stations=[marked(row, revision.assumed.get(row["name"], ())) for row in revision.stations],
        removals=revision.removals,
        fittings=revision.fittings,
        before=revision.before,
        **{name: getattr(revision, name) for name in LEEWAY_FIELDS},
    )


def contents_today(inventory: Inventory, revision: Revision) -> Contents:
    """Return a revision's contents, with its changes made to the stations as they stand today."""
    standing = {name: to_row(inventory.records[name]) for name in revision.before if name in inventory.records}

    def today(row: Mapping[str, Any]) -> Mapping[str, Any]:
        name = row["name"]
        current = rebased(revision.before[name], row, standing[name]) if name in standing else row
        return {**current, "airport": "", "licensee": ""}  # either may have been renamed

    stations = [marked(today(row), revision.assumed.get(row["name"], ())) for row in revision.stations]
    return replace(contents_of(revision), stations=stations, before=revision.before | standing)
