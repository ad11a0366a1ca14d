"""Decide which licensee each name in a table stands for, and ask where two look alike."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from sites.base.values.text import quoted
from sites.importing.plan import AirportPlan, Plan, Spelling
from sites.importing.plan.stations import Inventory
from sites.licensees.lookalikes import Spellings, settle_names
from sites.licensees.models import Licensee, OtherName
from sites.stations.fields import StationData
from sites.tables.table import Question, Remark

StationsByRow = dict[int, StationData]  # by row number


def settle_licensees(
    plan: Plan, work: Sequence[tuple[AirportPlan, StationsByRow, Inventory]], answers: Mapping[str, str]
) -> None:
    on_file = list(Licensee.objects.values_list("name", flat=True))
    typed = [station.licensee for _, stations, _ in work for station in stations.values() if station.licensee]
    other_names = dict(OtherName.objects.values_list("name", "licensee__name"))
    spellings = settle_names(typed, on_file, answers, other_names)
    if not typed:
        return
    header = plan.table.headers_by_field.get("licensee", "")
    others_known = {name.casefold() for name in other_names}
    for name in (name for name in dict.fromkeys(typed) if name.casefold() in others_known):
        plan.notices.append(Remark(None, header, f"{quoted(name)} was read as {quoted(spellings.chosen[name])}."))
    for name, alike in _answered_before(work, spellings.doubtful).items():
        del spellings.doubtful[name]
        spellings.chosen.update({other: alike for other, chosen in spellings.chosen.items() if chosen == name})
        plan.notices.append(
            Remark(None, header, f"{quoted(name)} was read as {quoted(alike)}, as its stations have it.")
        )
    for name, others in spellings.doubtful.items():
        text = f"{quoted(name)} looks like {' or '.join(map(quoted, others))}. Is it the same licensee?"
        choices = {other: f"Yes, use {other}" for other in others} | {name: f"No, add {name} as a new licensee"}
        plan.questions.append(Question("licensee", text, choices, name))
    for name, longer in spellings.short_for.items():
        message = (
            f"{quoted(name)} may be short for {' or '.join(map(quoted, longer))}, but is taken for a new licensee."
        )
        plan.notices.append(Remark(None, header, message))
    plan.spellings = _unknown_names(typed, others_known | {name.casefold() for name in on_file}, spellings, answers)
    for _, stations, _ in work:
        for number, station in stations.items():
            if station.licensee and spellings.chosen[station.licensee] != station.licensee:
                stations[number] = replace(station, licensee=spellings.chosen[station.licensee])
    plan.new_licensees = sorted(set(spellings.chosen.values()) - set(on_file))


def _answered_before(
    work: Sequence[tuple[AirportPlan, StationsByRow, Inventory]], doubtful: Mapping[str, list[str]]
) -> dict[str, str]:
    """Doubtful names whose stations on file already belong to the look-alike, as after importing the file once."""
    owners: dict[str, set[str]] = defaultdict(set)
    for _, stations, inventory in work:
        for station in stations.values():
            if station.licensee in doubtful and (old := inventory.get(station.name.casefold())):
                owners[station.licensee].add(old.licensee)
    return {name: min(found) for name, found in owners.items() if len(found) == 1 and min(found) in doubtful[name]}


def _unknown_names(
    typed: Sequence[str], known: set[str], spellings: Spellings, answers: Mapping[str, str]
) -> list[Spelling]:
    """One line for each name that is not on file, whatever its case. Those in doubt come first."""
    rows = Counter(name.casefold() for name in typed)
    names = {name.casefold(): name for name in sorted(dict.fromkeys(typed), key=str.isupper)[::-1]}
    answered = {name.casefold() for name in answers}
    lines = [
        Spelling(
            name,
            rows[key],
            chosen if key in answered or chosen != name else "",
            spellings.likely(name),
            name in spellings.doubtful,
        )
        for key, name in names.items()
        if key not in known and (chosen := spellings.chosen[name])
    ]
    return sorted(lines, key=lambda line: (not line.needed, not line.likely, line.name.casefold()))
