"""Builders and drivers that many tests share."""

import threading

from django.contrib.auth.models import User
from django.test import Client
from rest_framework.test import APIClient

from sites.accounts.tokens import issue_token
from sites.base.jobs.models import job_models
from sites.base.jobs.runner import run_job
from sites.equipment.models import stored_catalogue
from sites.models import Licensee, Role
from sites.stations.places import Places
from sites.stations.services.inventory import save_stations
from sites.stations.validation import StationContext, clean_station

PASSWORD = "correct horse battery"
# Held while jobs run, so that a test waits for a job that the `worker` fixture took first.
RUNNING_JOBS = threading.RLock()
# Station B of the guidelines' worked example, which EX1 lacks.
STATION_B = {
    "name": "B",
    "frequency_mhz": "131.000",
    "power_w": 7,
    "im_attenuation_db": 40,
    "east_ft": 60,
    "north_ft": 0,
    "height_ft": 30,
}


def make_user(name, *, coordinates=(), reads=(), member_of=None, administrator=False):
    user = User.objects.create_user(
        name, f"{name}@example.com", PASSWORD, is_superuser=administrator, is_staff=administrator
    )
    for kind, airports in (("coordinator", coordinates), ("read_only", reads)):
        for airport in airports:
            Role.objects.create(user=user, kind=kind, airport=airport)
    if member_of:
        Role.objects.create(user=user, kind="member", licensee=Licensee.objects.get_or_create(name=member_of)[0])
    return user


def add_stations(airport, rows):
    context = StationContext(stored_catalogue(), origin=airport.origin, airport=airport.code, places=Places(airport))
    return save_stations(airport, [clean_station(row, context).station for row in rows], actor=None)


def client_for(user):
    client = Client()
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    return client


def api_for(user, **token_options):
    client = APIClient()
    client.default_format = "json"
    client.credentials(HTTP_AUTHORIZATION=f"Bearer {issue_token(user, 'test', **token_options)[1]}")
    return client


def run_jobs():
    """Do what a worker would, until nothing is queued."""
    with RUNNING_JOBS:
        while queued := [
            (model, pk)
            for model in job_models()
            for pk in model.objects.filter(status="queued").order_by("pk").values_list("pk", flat=True)
        ]:
            for model, pk in queued:
                run_job(model, pk)
