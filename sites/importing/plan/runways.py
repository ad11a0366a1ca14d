"""Runways, for the outline on an airport's map. They are matched by name, and none is removed."""

from collections import defaultdict

from sites.airports.models import Airport, Runway
from sites.importing.plan import Action, AirportPlan, Outcome, Plan
from sites.tables.table import Remark

FIGURES = ("start_latitude", "start_longitude", "end_latitude", "end_longitude", "width_ft")


def plan_runways(plan: Plan) -> None:
    on_file: dict[int, dict[str, Runway]] = defaultdict(dict)
    for runway in Runway.objects.filter(airport__in=[t.airport.pk for t in plan.airports if t.airport.pk]):
        on_file[runway.airport_id][runway.name] = runway
    for target in plan.airports:
        _plan_airport(plan, target, on_file[target.airport.pk])


def save_runways(airport: Airport, target: AirportPlan) -> None:
    Runway.objects.bulk_create(
        [Runway(airport=airport, **values) for values in target.runways],
        update_conflicts=True,
        unique_fields=["airport", "name"],
        update_fields=FIGURES,
    )


def _plan_airport(plan: Plan, target: AirportPlan, on_file: dict[str, Runway]) -> None:
    first_rows: dict[str, int] = {}
    for row in target.rows:
        name = row.values["name"]
        if first_rows.setdefault(name, row.number) != row.number:
            plan.set_aside.append(Remark(row.number, "", f"It repeats the runway of row {first_rows[name]}."))
            continue
        figures = {figure: row.values[figure] for figure in FIGURES}
        action: Action = "created"
        changes: tuple[tuple[str, str, str], ...] = ()
        if old := on_file.get(name):
            pairs = ((figure, getattr(old, figure), value) for figure, value in figures.items())
            changes = tuple((figure, str(was or ""), str(now or "")) for figure, was, now in pairs if was != now)
            action = "changed" if changes else "unchanged"
        if action != "unchanged":
            target.runways.append({"name": name, **figures})
        plan.outcomes.append(Outcome(row.number, target.airport.code, name, action, changes=changes))
