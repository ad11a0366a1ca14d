"""Studied airports and proposals for the tests of studies and dashboards."""

import html
import re

from afc.demo import made_up_airport
from analysis.proposals.contents import Contents
from analysis.proposals.services.decisions import approve_proposal
from analysis.proposals.services.submission import submit_proposal
from analysis.studies.models import Study
from analysis.studies.services import study_airport
from sites.base.jobs.runner import run_job
from sites.models import Airport, Licensee, Role
from tests.helpers import RUNNING_JOBS, STATION_B, add_stations

BRAVO_B = STATION_B | {"licensee": "Bravo Airways"}


def finished(study):
    with RUNNING_JOBS:
        run_job(Study, study.pk)
    return Study.objects.get(pk=study.pk)


def studied(airport, *rows):
    if rows:
        add_stations(airport, rows)
    return finished(study_airport(airport))


def failed(study, error="The disk was full."):
    Study.objects.filter(pk=study.pk).update(status="failed", error=error)
    return Study.objects.get(pk=study.pk)


def propose(airport, *rows, **contents):
    """By default the worked example's station B. Its study is left queued."""
    rows = rows or ([] if contents else [STATION_B])
    bravo = Licensee.objects.get(name="Bravo Airways")
    return submit_proposal(airport, bravo, Contents(stations=rows, **contents), actor=None)


def approve_b(airport, coordinator, reason):
    proposal = propose(airport)
    study = finished(proposal.study)
    proposal.refresh_from_db()
    approve_proposal(proposal, actor=coordinator, reason=reason, study_id=study.pk)
    return proposal


def another_airport(code, coordinator=None, stations=0):
    airport = Airport.objects.create(code=code, name=f"Made-up {code}", latitude=40, longitude=-100)
    if coordinator:
        Role.objects.create(user=coordinator, kind="coordinator", airport=airport)
    if stations:
        add_stations(airport, made_up_airport.rows(stations))
    return airport


def row(name, mhz, east_ft, north_ft=0, **more):
    place = {"east_ft": east_ft, "north_ft": north_ft, "height_ft": 30}
    return {"name": name, "licensee": "Echo Air", "frequency_mhz": mhz, "power_w": 20} | place | more


def text_of(response):
    """What a reader sees, on one line."""
    assert response.status_code == 200
    markup = re.sub(r"<script.*?</script>", "", response.content.decode(), flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", re.sub(r"</t[dh]>|</d[dt]>", " ", markup))).split())
