"""The demo: two made-up airports and three users."""

import secrets
from typing import Any

from django.contrib.auth.hashers import get_hasher, make_password
from django.contrib.auth.models import User
from django.db import transaction

from afc.demo.buildings import BUILDINGS, EXAMPLE_BUILDINGS, add_buildings
from afc.demo.example import make_example_airport
from afc.demo.hub import make_hub, stock_hub
from afc.demo.proposals import add_proposals
from analysis.studies.services import study_airport
from sites.errors import InputError
from sites.models import Airport, Licensee, Role

USERNAMES = ("coordinator", "airline", "integrator")


@transaction.atomic
def load_demo() -> dict[str, str]:
    """Load the demo unless it is there already, and give its users new passwords, by username."""
    if not Airport.objects.filter(made_up=True).exists():
        if Airport.objects.exists() or User.objects.filter(username__in=USERNAMES).exists():
            raise InputError("This install holds real data. Set AFC_DATA_DIR to an empty folder for the demo.")
        _make_demo()
    # A password of 64 random bits needs little stretching, and in full each takes half a second. A login redoes it.
    hasher: Any = type(get_hasher())()
    hasher.iterations = 20_000
    passwords = {}
    for user in User.objects.filter(username__in=USERNAMES).order_by("pk"):
        passwords[user.username] = secrets.token_hex(8)
        user.password = make_password(passwords[user.username], hasher=hasher)
        user.save(update_fields=["password"])
    return passwords


def _make_demo() -> None:
    airports = [make_example_airport(), make_hub()]
    coordinator, airline, integrator = (User.objects.create_user(name, f"{name}@example.com") for name in USERNAMES)
    Role.objects.create(user=airline, kind=Role.Kind.MEMBER, licensee=Licensee.objects.get(name="Bravo Airways"))
    for airport in airports:
        for user in (coordinator, integrator):
            Role.objects.create(user=user, kind=Role.Kind.COORDINATOR, airport=airport)
    add_buildings(airports[0], EXAMPLE_BUILDINGS)
    add_buildings(airports[1], BUILDINGS)
    stock_hub(airports[1], coordinator)
    add_proposals(airports[1], coordinator, airline)
    for airport in airports:
        study_airport(airport)
