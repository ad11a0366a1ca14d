"""The steps of the upgrade from engine 1.0 that the pinned data does not exercise."""

from importlib import import_module

import pytest
from django.apps import apps

from afc.cli import main
from analysis.studies.models import StudyDetail
from analysis.studies.services import study_airport
from sites.models import Airport
from tests.helpers import run_jobs

upgrade = import_module("analysis.migrations.0005_upgrade_from_engine_1")


@pytest.mark.parametrize(("duty_cycle", "for_atc"), [(0.05, 0.2), (0.5, 0.5)])
def test_air_traffic_control_keeps_a_higher_duty_cycle(ex1, duty_cycle, for_atc):
    Airport.objects.update(duty_cycle=duty_cycle)
    upgrade.keep_higher_duty_cycles(apps, None)
    assert Airport.objects.get().atc_duty_cycle == for_atc


def test_a_replay_says_when_the_engine_differs(ex1, capsys, monkeypatch):
    monkeypatch.setattr("afc.commands.stored_studies.open_database", lambda: None)
    study = study_airport(ex1)
    run_jobs()
    for engine, differs in (({}, False), ({"engine_version": "1.0"}, True)):
        StudyDetail.objects.update(**engine)
        assert main(["replay", str(study.pk)]) == 0
        assert ("The engine differs" in capsys.readouterr().out) == differs
