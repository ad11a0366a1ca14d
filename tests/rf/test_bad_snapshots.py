"""A snapshot that cannot be studied is refused with its cause, and never comes out as clear."""

from dataclasses import fields, replace
from math import inf, nan

import pytest

from analysis.rf.equipment import FittedFilter
from analysis.rf.errors import StudyError
from analysis.rf.inputs import AntennaPair, Criteria
from analysis.rf.search import pool
from analysis.rf.study import find_conflicts, run_study
from tests.rf.build import cable, fitted, made_up, radio, snapshot, station

A = station("A", 130, cable=cable("LMR-400"))
CAVITY = fitted("Bandpass cavity").filter
PAIR = AntennaPair(antenna_a="A", antenna_b="B")
HOLDERS = [
    (A, lambda bad: snapshot(bad)),
    (A, lambda bad: snapshot(replaced=(bad,))),
    (A.antenna, lambda bad: snapshot(replace(A, antenna=bad))),
    (A.radio, lambda bad: snapshot(replace(A, radio=bad))),
    (A.cable, lambda bad: snapshot(replace(A, cable=bad))),
    (CAVITY, lambda bad: snapshot(replace(A, filters=(FittedFilter(filter=bad),)))),
    (fitted("Notch cavity"), lambda bad: snapshot(replace(A, filters=(bad,)))),
    (PAIR, lambda bad: snapshot(A, pairs=(bad,))),
    (Criteria(), lambda bad: snapshot(A, criteria=bad)),
]
NOT_STUDIED = {"latitude", "longitude", "relative_cost"}


@pytest.mark.parametrize("bad", [nan, inf, -inf])
def test_every_figure_must_be_a_finite_number(bad):
    tried = 0
    for record, holding in HOLDERS:
        for field in fields(record):
            if field.type in (int, float, int | None, float | None) and field.name not in NOT_STUDIED:
                tried += 1
                with pytest.raises(StudyError, match=field.name):
                    run_study(holding(replace(record, **{field.name: bad})))
    assert tried > 50


@pytest.mark.parametrize(
    ("stations", "cause"),
    [
        ([A, A], "2 stations are named A"),
        ([replace(A, power_w=None)], "A transmits but has no power"),
        ([replace(A, power_w=0)], "power_w is 0"),
        ([replace(A, duty_cycle=5)], "duty_cycle is 5"),
        ([replace(A, role="beacon")], "role 'beacon'"),
        ([A, station("B", 131, antenna=replace(A.antenna, height_ft=90))], "A and B share antenna A but differ"),
        ([replace(A, radio=replace(radio(), noise_dbc=()))], "needs a noise curve"),
        ([replace(A, radio=replace(radio(), noise_dbc=((2e5, nan),)))], "noise_dbc is not a number"),
        ([replace(A, radio=replace(radio(), tolerated_dbm=((2e5, -9), (1e5, -9))))], "must rise"),
        ([replace(A, filters=(FittedFilter(filter=replace(CAVITY, insertion_loss_db=-1)),))], "insertion_loss_db"),
    ],
)
@pytest.mark.parametrize("study", [run_study, find_conflicts])
def test_a_bad_station_is_named_with_its_fault(stations, cause, study):
    with pytest.raises(StudyError, match=cause):
        study(snapshot(*stations))


def test_past_2000_stations_a_study_is_refused_before_it_starts():
    with pytest.raises(StudyError, match="2,001 stations; a study takes 2,000 at most"):
        run_study(snapshot(*[A] * 2001), progress=pytest.fail)


def test_an_uncut_study_that_would_not_fit_in_memory_is_refused(monkeypatch):
    monkeypatch.setattr(pool, "MAX_UNCUT", 100)
    with pytest.raises(StudyError, match="more than 100 findings"):
        run_study(made_up(40), keep=None)
    assert run_study(made_up(40)).findings
