"""What a proposal asks for, ready to show."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from analysis.proposals.differences import MANAGED_COLUMNS, Difference, Row, differences, facts_of
from analysis.proposals.texts import fitting_words
from sites.base.radio import UNITY_GAIN_DBI
from sites.stations.fields import COLUMNS

_SAID_ELSEWHERE = (*MANAGED_COLUMNS, "name", "declarations")


@dataclass(frozen=True)
class Work:
    verb: str
    name: str
    facts: list[tuple[str, str]] = field(default_factory=list)
    differences: list[Difference] = field(default_factory=list)
    text: str = ""


def station_work(row: Row, before: Row | None) -> Work:
    if before:
        return Work("Change", row["name"], differences=differences(before, row))
    usual = {"antenna": row["name"], "gain_dbi": UNITY_GAIN_DBI}
    columns = [name for name in COLUMNS if name not in _SAID_ELSEWHERE and row[name] != usual.get(name)]
    return Work("Add", row["name"], facts_of(row, columns))


def other_work(removals: Sequence[str], fittings: Sequence[Mapping[str, Any]]) -> list[Work]:
    return [
        *(Work("Remove", name, text="It comes off the air, and its antenna and cable come down.") for name in removals),
        *(
            Work(
                "Fit",
                fitting["station"],
                text=f"A neighbour's station gets {fitting_words(fitting)}, at the applicant's cost.",
            )
            for fitting in fittings
        ),
    ]
