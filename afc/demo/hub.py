"""Airport DEMO: a made-up hub after years of coordination, with five problems left to solve.

- Juniper's new ramp radio is on the channel of Granite's operations desk.
- Marlin's old ramp transmitter mixes the two dispatch channels on the cargo centre.
- Lantern's fuel desk has an old, noisy transmitter on the same roof as Osprey's arrivals desk.
- Dune's in-range radio has no cavity, and two ramp radios mix in it.
- Two FM broadcasters mix in the tower's old monitor receiver.
"""

from datetime import timedelta

from django.contrib.auth.models import User
from django.utils import timezone

from afc.demo import hub_stations
from afc.demo.buildings import RUNWAYS
from afc.demo.example import stock
from analysis.baseline.services import accept_conflicts, open_conflicts
from analysis.studies.models import Study
from analysis.studies.services import study_airport
from sites.base.geometry import to_position
from sites.base.jobs.runner import run_job
from sites.models import Airport, Licensee, Runway

_NEWCOMER, _TURNED_DOWN = "Juniper ramp", "Osprey arrivals"
# A receiver whose conflicts are accepted, the reason, and the days until the review.
_BASELINE = (
    ("Ibis in-range", "Faint hiss for years. The desk says that it misses no calls.", 300),
    ("Ember operations", "Never heard. Ember Air is to replace this radio before the review.", 45),
    ("Marlin ramp", "Barely over, and the crews that it serves stand within 500 ft of it.", 180),
)


def make_hub() -> Airport:
    airport = Airport.objects.create(
        code="DEMO", name="Demo International (made up)", latitude=39.5, longitude=-98.35, made_up=True
    )
    for name, *ends in RUNWAYS:
        start, end = (to_position(airport.origin, *feet) for feet in ends)
        Runway.objects.create(
            airport=airport,
            name=name,
            start_latitude=start.latitude,
            start_longitude=start.longitude,
            end_latitude=end.latitude,
            end_longitude=end.longitude,
            width_ft=150,
        )
    return airport


def stock_hub(airport: Airport, coordinator: User) -> None:
    """Since its first study, one station has been turned down and one put up, so the dashboard has news."""
    rows = {row["name"]: row | {"call_sign": f"DEMO{number:03}"} for number, row in enumerate(hub_stations.rows(), 1)}
    newcomer, turned_down = rows.pop(_NEWCOMER), rows.pop(_TURNED_DOWN)
    stock(airport, [*rows.values(), turned_down | {"power_w": 25}])
    _accept_baseline(airport, coordinator)
    stock(airport, [turned_down, newcomer])
    for licensee in Licensee.objects.all():
        licensee.contact_name = "Station desk"
        licensee.contact_email = f"{licensee.name.lower().replace(' ', '-')}@example.com"
        licensee.contact_phone = f"555-01{licensee.pk % 100:02}"  # the range kept for fiction
        licensee.save()


def _accept_baseline(airport: Airport, coordinator: User) -> None:
    study = study_airport(airport)
    run_job(Study, study.pk)
    study.refresh_from_db()
    conflicts = open_conflicts(study)
    for receiver, reason, days in _BASELINE:
        chosen = [conflict for conflict in conflicts if conflict.victim == receiver]
        accept_conflicts(coordinator, study, chosen, reason, timezone.localdate() + timedelta(days=days))
