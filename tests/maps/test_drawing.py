"""Saving a drawing, and the roofs and gates in the report."""

import json

import pytest

from afc.demo.buildings import EXAMPLE_BUILDINGS, add_buildings
from analysis.studies.services import study_airport
from sites.roofs.models import OSM_CREDIT
from tests.helpers import client_for, run_jobs
from tests.maps.made_up import lay_picture
from tests.reports.reading import text_of
from tests.roofs.made_up import box, position


@pytest.fixture
def save(ex1, coordinator):
    add_buildings(ex1, EXAMPLE_BUILDINGS)
    return lambda *changes: client_for(coordinator).post("/airports/EX1/roofs/draw/", {"changes": json.dumps(changes)})


def change(noun, feature=None, deleted=False, **values):
    known = {"id": feature and feature.pk, "version": feature and feature.version}
    return {"key": f"{noun}-{known['id']}", "noun": noun, "deleted": deleted, "values": values} | known


def test_a_drawing_is_saved_whole_or_not_at_all(ex1, save):
    roof, first, second = ex1.roofs.get(name="Terminal"), ex1.gates.get(name="A1"), ex1.gates.get(name="A2")
    shrunk = change("roof", roof, outline=box(ex1, -50, -50, 50, 1100))  # which takes every gate off it
    moved, added = change("gate", second, **position(ex1, 0, 40)), change("gate", name="A1", **position(ex1, 0, 80))
    assert "EX1 has a gate named A1 already" in save(shrunk, moved, added).text
    assert ex1.roofs.get(name="Terminal").outline == roof.outline
    assert "HX-Redirect" in save(shrunk, moved, added, change("gate", first, deleted=True))
    assert sorted(roof.gates.values_list("name", flat=True)) == ["A1", "A2"]


def test_a_feature_that_is_gone_and_a_broken_drawing_are_refused(ex1, save):
    gate = ex1.gates.get(name="A1")
    renamed, deleted = change("gate", gate, name="Z"), change("gate", gate, deleted=True)
    gate.delete()
    assert "Someone else has deleted this gate" in save(renamed).text
    assert "HX-Redirect" in save(deleted)
    assert "did not arrive whole" in save(renamed | {"id": "1"}).text
    assert "at most 200" in save(*[deleted] * 201).text


def test_the_reports_map_names_roofs_and_gives_its_credits(ex1, coordinator):
    add_buildings(ex1, EXAMPLE_BUILDINGS)
    ex1.roofs.update(credit=OSM_CREDIT)
    lay_picture(ex1)
    study = study_airport(ex1)
    run_jobs()
    text = text_of(client_for(coordinator).get(f"/studies/{study.pk}/report.pdf").content)
    for words in ("Terminal", "Cargo shed", "© OpenStreetMap contributors", "Picture: Made-up Surveys"):
        assert words in text
