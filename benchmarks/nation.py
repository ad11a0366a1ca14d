"""A made-up nation for `scale` and `waiting`, which run this in the install that is to hold it.

    python -m benchmarks.nation AIRPORTS

It prints, as JSON, each user's token, session and airports. The first user coordinates every airport.
"""

import json
import random
import sys
from typing import Any

from afc.demo import made_up_airport
from afc.startup import setup_django

HUB_STATIONS = 300
STATIONS_AN_AIRPORT = 30  # on average, with the hubs
CLIENTS = 20


def airport_sizes(airports: int) -> dict[str, int]:
    """One airport in a hundred is a hub, and the first is. The others have from 5 to about 50 stations."""
    hubs = max(1, airports // 100)
    rng = random.Random(1)
    sizes = [5] * (airports - hubs)
    for _ in range(airports * STATIONS_AN_AIRPORT - hubs * HUB_STATIONS - sum(sizes)):
        sizes[int(rng.triangular(0, len(sizes), 0))] += 1
    rng.shuffle(sizes)
    for hub in range(hubs):
        sizes.insert(hub * 100, HUB_STATIONS)
    return {f"X{number:04}": size for number, size in enumerate(sizes)}


def proposed_station(name: str) -> dict[str, Any]:
    rng = random.Random(name)
    spot = {"east_ft": rng.randint(-5000, 5000), "north_ft": rng.randint(-5000, 5000), "height_ft": 50}
    return {
        "name": name,
        "frequency_mhz": f"{rng.choice(made_up_airport.COMPANY_KHZ) / 1000:.3f}",
        "power_w": 10,
        **spot,
    }


def load(airport_count: int) -> list[dict[str, Any]]:
    from django.db import transaction

    from afc.demo.example import stock
    from analysis.proposals.contents import Contents
    from analysis.proposals.services.submission import submit_proposal
    from sites.models import Airport, Licensee

    airports = []
    for number, (code, size) in enumerate(airport_sizes(airport_count).items()):
        with transaction.atomic():
            airport = Airport.objects.create(
                code=code, name=f"Made-up {code}", latitude=40, longitude=-100, made_up=True
            )
            stock(airport, made_up_airport.rows(size, seed=number + 1))
            if number % 5 == 1:
                licensee = Licensee.objects.get(name="Airline 1")
                submit_proposal(airport, licensee, Contents(stations=[proposed_station(f"NEW-{code}")]), actor=None)
        airports.append(airport)
    shares = [airports, *(airports[number % len(airports) :: CLIENTS] for number in range(CLIENTS))]
    return [_coordinator(f"coordinator-{number}", share) for number, share in enumerate(shares)]


def _coordinator(name: str, airports: list[Any]) -> dict[str, Any]:
    from django.contrib.auth.models import User
    from django.test import Client

    from sites.accounts.tokens import issue_token
    from sites.models import Role

    user, browser = User.objects.create_user(name), Client()
    Role.objects.bulk_create(Role(user=user, kind=Role.Kind.COORDINATOR, airport=airport) for airport in airports)
    browser.force_login(user, "django.contrib.auth.backends.ModelBackend")
    return {
        "token": issue_token(user, "benchmark")[1],
        "session": browser.cookies["sessionid"].value,
        "airports": [airport.code for airport in airports],
    }


if __name__ == "__main__":
    setup_django()
    print(json.dumps(load(int(sys.argv[1]))))
