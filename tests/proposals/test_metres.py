"""Lengths typed in metres: rounded where people read them, and whole where programs and forms do.

17 m is 17 / 0.3048 = 55.7743 ft.
"""

import re

from django.urls import reverse

from sites.models import Airport
from tests.helpers import api_for, client_for
from tests.importing.driving import NEW, imported, preview
from tests.proposals.calls import read
from tests.proposals.steps import QUIET, approve, put_on_air, revise, station, submit
from tests.studies.build import text_of

IN_METRES = QUIET | {"height_ft": "17 m"}


def heights(user, path):
    """The spellings of 17 m on a page, above its full record."""
    text = text_of(client_for(user).get(path)).partition("The full record")[0]
    return set(re.findall(r"55\.[0-9]+", text))


def test_a_proposal_and_its_checklist_round_a_height_that_stays_whole_in_the_api(airline, coordinator):
    proposal = revise(airline, submit(airline, QUIET), IN_METRES)
    assert heights(airline, proposal.get_absolute_url()) == {"55.77"}
    assert '"after": "55.7743 ft"' in str(read(airline, f"proposals/{proposal.pk}/revisions/")).replace("'", '"')
    approve(coordinator, proposal)
    assert heights(coordinator, f"{proposal.get_absolute_url()}inspection/") == {"55.77"}
    assert station("Q").antenna.height_ft == 55.7743


def test_a_change_is_worded_in_full_only_where_rounding_would_hide_it(airline, coordinator):
    put_on_air(coordinator, airline, IN_METRES)
    proposal = submit(airline, QUIET)
    assert "from 55.77 ft to 30 ft" in str(read(airline, f"proposals/{proposal.pk}/"))
    revise(airline, proposal, QUIET | {"height_ft": 55.77})
    assert "from 55.7743 ft to 55.77 ft" in str(read(airline, f"proposals/{proposal.pk}/"))


def test_an_imports_preview_rounds_a_changed_height(coordinator):
    imported(coordinator, NEW)
    job = preview(coordinator, NEW.replace("500,500,40", "500,500,17 m"))
    assert heights(coordinator, reverse("import", args=[job.pk])) == {"55.77"}
    assert "55.7743" in api_for(coordinator).get(f"/api/v1/imports/{job.pk}/").text


def test_an_airports_elevation_is_rounded_for_a_reader_and_whole_in_the_form(reader, coordinator):
    Airport.objects.update(elevation_ft=55.7743)
    assert heights(reader, "/airports/EX1/edit/") == {"55.77"}
    assert 'value="55.7743"' in client_for(coordinator).get("/airports/EX1/edit/").text
