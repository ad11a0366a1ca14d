"""Airport DEMO: a made-up hub."""

from afc.demo import made_up_airport
from afc.demo.example import stock
from analysis.studies.models import Study
from analysis.studies.services import study_airport
from sites.base.geometry import to_position
from sites.base.jobs.runner import run_job
from sites.models import Airport, Licensee, Runway

STATIONS = 100
# name, then feet east and north of each end
_RUNWAYS = (
    ("09L/27R", (-5500, 6000), (5500, 6000)),
    ("09R/27L", (-4500, -6000), (6000, -6000)),
    ("18/36", (-6500, 4500), (-6500, -4500)),
)


def make_hub() -> Airport:
    airport = Airport.objects.create(
        code="DEMO", name="Demo International (made up)", latitude=39.5, longitude=-98.35, made_up=True
    )
    _stock_in_two_steps(airport)
    for name, *ends in _RUNWAYS:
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
    for licensee in Licensee.objects.all():
        licensee.contact_name = "Station desk"
        licensee.contact_email = f"{licensee.name.lower().replace(' ', '-')}@example.com"
        licensee.contact_phone = f"555-01{licensee.pk % 100:02}"  # the range kept for fiction
        licensee.save()
    return airport


def _stock_in_two_steps(airport: Airport) -> None:
    """Since its first study, one station has been turned down and one put up, so the dashboard has news."""
    *standing, turned_down, newcomer = (
        row | {"call_sign": f"DEMO{number:03}"} for number, row in enumerate(made_up_airport.rows(STATIONS), start=1)
    )
    stock(airport, [*standing, turned_down | {"power_w": 25}])
    run_job(Study, study_airport(airport).pk)
    stock(airport, [turned_down, newcomer])
