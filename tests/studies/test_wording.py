from dataclasses import replace

import pytest

from analysis.rf.results import Source
from analysis.rf.study import run_study
from analysis.studies.display import wording
from analysis.studies.display.budget import budget_lines
from tests.rf.build import example_1, snapshot, station


def at(victim, mechanism="transmitter_im"):
    return next(one for one in run_study(example_1()).findings if (one.victim, one.mechanism) == (victim, mechanism))


def test_the_budget_runs_as_the_guidelines_work_their_example():
    lines = budget_lines(at("C"))
    # §2.3.1: +43 dBm − 70 dB = −27 dBm; less 64 dB of path is −91 dBm, about 10 dB short.
    assert [(round(line.value_db), line.unit, line.kind) for line in lines] == [
        (43, "dBm", "term"),
        (-60, "dB", "term"),
        (30, "dB", "term"),
        (-40, "dB", "term"),
        (-27, "dBm", "sum"),
        (-64, "dB", "term"),
        (-91, "dBm", "sum"),
        (-101, "dBm", "limit"),
        (10, "dB", "result"),
    ]


def test_a_noise_budget_leads_from_the_required_isolation_to_the_excess():
    level, limit, margin, asked, criterion, over = budget_lines(at("B", "transmitter_noise"), example_1())[-6:]
    assert (limit.label, limit.value_db, round(margin.value_db, 6)) == ("B's noise floor", -123, 6)
    assert asked.value_db == pytest.approx(level.value_db + 123 + 6)
    assert (criterion.value_db, over.label, over.value_db) == (-28, "Over", pytest.approx(asked.value_db - 28))


def test_a_finding_names_stations_owners_frequencies_and_the_excess():
    assert wording.finding_sentence(at("C"), wording.station_labels(example_1())) == (
        "A (Alpha Air, 130.400 MHz) and B (Bravo Airways, 131.000 MHz) mix in the transmitter of A "
        "and land on C (Charlie Cargo, 129.800 MHz): 9.6 dB over."
    )


def test_a_narrow_channel_is_given_the_name_that_people_know():
    narrow = replace(station("N", "118.000", 0, 0, 30), frequency_hz=118_008_333, spacing_hz=8333, licensee="")
    assert wording.station_labels(snapshot(narrow)) == {"N": "N (118.010 MHz)"}


def test_a_formula_puts_what_is_added_first():
    finding = replace(at("C"), sources=(Source("C", -2), Source("A", 2), Source("B", 1)))
    assert wording.formula(finding) == "2×A + B − 2×C"


@pytest.mark.parametrize(
    ("probability", "words"),
    [
        (1, "all the time"),
        (0.5, "about 30 minutes in a busy hour (50% of the time)"),
        (0.0025, "about 9 seconds in a busy hour (0.25% of the time)"),
        (0.000125, "under a second in a busy hour (0.0125% of the time)"),
    ],
)
def test_a_probability_reads_as_time_on_the_air(probability, words):
    assert wording.how_often(replace(at("C"), probability=probability)) == words


def test_the_sentence_does_not_depend_on_where_the_lists_are_cut():
    crowd = snapshot(*(station(f"S{n}", f"130.{n * 25:03}", 30 * n, 0, 30) for n in range(4)))
    (sentence,) = {wording.verdict_sentence(crowd, run_study(crowd, keep=keep)) for keep in (1, None)}
    assert sentence.startswith("Conflicts disturb 4 of 4 stations")


def test_conflicts_that_are_all_cut_away_never_read_as_none():
    assert wording.verdict_sentence(example_1(), run_study(example_1(), keep=0)).startswith("There are conflicts")


def test_a_change_that_leaves_old_conflicts_standing_is_not_said_to_have_none():
    near, loud = station("P", "130.400", 0, 0, 30), station("Q", "130.450", 70, 0, 30, power_w=10)
    change = snapshot(near, replace(loud, power_w=9, proposed=True), replaced=(loud,))
    assert run_study(snapshot(near, loud)).verdict == "conflicts"
    assert (
        wording.verdict_sentence(change, run_study(change)) == "Clear: this change makes nothing worse at this airport."
    )
