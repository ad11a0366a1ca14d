"""A study as a person would say it. Times follow from the duty cycles: 5% of an hour is 180 s, and 5% of that 9 s."""

import json
from dataclasses import replace

import pytest

from analysis.rf.inputs import Antenna
from analysis.rf.study import run_study
from analysis.studies.display import wording
from analysis.studies.display.basis import basis_of
from analysis.studies.display.budget import budget_lines
from analysis.studies.display.disclosure import Disclosure
from analysis.studies.display.formats import study_to_json
from analysis.studies.display.receivers import lead_and_rest, measuring, receiver_lines, rest_sentence
from tests.rf.build import example_1, made_up, snapshot, station


def lines_of(whole):
    return {line.station: line for line in receiver_lines(whole, run_study(whole))}


def two_ramp_radios():
    """60 ft apart they have 40 dB by the guidelines, which passes, and 30 dB on a roof that reflects."""
    theirs = station("N", "130.400", 0, 0, 30, licensee="Rival", coverage="ramp", power_w=20)
    theirs = replace(theirs, antenna=Antenna(name="Secret mast", east_ft=0, north_ft=0, height_ft=30))
    return snapshot(theirs, station("M", "131.000", 60, 0, 30, licensee="Mine", coverage="ramp", proposed=True))


@pytest.mark.parametrize(
    ("seconds", "words"),
    [(0.2, "under a second"), (1, "about 1 second"), (180, "about 3 minutes"), (3590, "nearly all the time")],
)
def test_a_time_is_rounded_as_people_say_it(seconds, words):
    assert wording.duration(seconds) == words


def test_the_worked_example_says_who_is_hurt_for_how_long_and_by_whom():
    lines = lines_of(example_1())
    assert lines["D"].sentence == "Dune Regional's crews would be talked over for about 9 seconds in a busy hour"
    assert (lines["D"].excess, lines["D"].to_fix, set(lines["D"].sources)) == ("18.9 dB over", "Bravo Airways", {*"AB"})
    assert lines["B"].sentence == "Bravo Airways' crews would hear hiss for about 3 minutes in a busy hour"
    lead, rest = lead_and_rest(example_1(), list(lines.values()))
    assert {title: [line.station for line in its] for title, its in lead.items()} == {
        "What it would do to others": ["A", "D", "C"],
        "What it would suffer itself": ["B"],
    }
    assert rest == []


@pytest.mark.parametrize(
    ("seconds", "cautious", "ending"),
    [
        (9, 40, "about 9 seconds in a busy hour; up to 40 if the roof reflects"),
        (9, 180, "about 9 seconds in a busy hour; up to 3 minutes if the roof reflects"),
        (9, 3600, "; all the time if the roof reflects"),
        (3600, 3600, "would be talked over all the time"),
    ],
)
def test_the_cautious_time_is_added_where_it_is_longer(seconds, cautious, ending):
    result = run_study(example_1())
    at_d = next(one for one in result.receivers if one.station == "D")
    timed = replace(result, receivers=(replace(at_d, disturbed_s_per_hour=seconds, cautious_s_per_hour=cautious),))
    assert receiver_lines(example_1(), timed)[0].sentence.endswith(ending)


def test_a_warning_that_nobody_would_notice_says_why_it_is_one():
    """§1.6 asks for more isolation than 150 ft gives, and ramp coverage leaves room to spare."""
    pair = [
        station(name, mhz, east, 0, 30, coverage="ramp") for name, mhz, east in [("N", "129", 0), ("M", "129.6", 150)]
    ]
    warned = [line.sentence for line in lines_of(snapshot(*pair)).values() if line.state == "warning"]
    assert warned
    assert all(one.endswith("nothing, but the radios are less well isolated than the guidelines ask") for one in warned)


def test_a_hub_shows_a_handful_and_one_line_for_the_rest():
    whole = made_up(40, 1, 0)
    result = run_study(whole)
    lead, rest = lead_and_rest(whole, receiver_lines(whole, result))
    assert len(lead["Who is affected"]) == 5
    assert 5 + len(rest) == len({finding.victim for finding in result.findings} | set(result.in_doubt))
    assert rest_sentence(rest).startswith(f"{len(rest)} more receivers")


def test_several_signals_together_have_no_formula():
    combined = next(one for one in run_study(example_1()).findings if one.mechanism == "combined")
    sources = tuple(combined.sources[0]._replace(station=name) for name in "XY")
    assert wording.formula(replace(combined, sources=sources)) == "X, Y"


def test_clear_says_what_was_checked_and_assumed():
    whole = snapshot(
        station("A", "130.400", 0, 0, 30, duty_cycle=0.1),
        station("T", "119.100", 9000, 0, 30, service="atc"),
        station("P", "136.500", 0, 3000, 30, proposed=True, coverage="ramp"),
    )
    basis = basis_of(whole, run_study(whole))
    assert basis.checked.startswith("P against 2 other stations")
    assert "as if the roof reflects" in basis.checked
    assert "Time on the air, where none is stated: 5% for P; 20% for T." in basis.assumed
    assert "The coverage of P (ramp) holds, with the squelch set to match." in basis.assumed
    assert "roof" not in basis_of(whole, run_study(whole), "1.0").checked


def test_a_result_of_the_first_engine_gets_no_time_and_no_excess():
    result = run_study(example_1())
    kept = tuple(replace(one, excess_db=None) for one in result.findings if one.mechanism != "combined")
    lines = {one.station: one for one in receiver_lines(example_1(), replace(result, findings=kept, receivers=()))}
    assert (lines["B"].sentence, lines["B"].excess) == ("Bravo Airways' crews would hear hiss", "")
    noise = next(one for one in kept if (one.victim, one.mechanism) == ("B", "transmitter_noise"))
    assert wording.figure_text(noise) == "32.0 dB less isolation than ASRI §1.6 asks"
    assert budget_lines(noise)[-1].label == "Further isolation that ASRI §1.6 asks"


def test_a_raised_limit_is_marked_assumed_and_shown_only_to_its_owner():
    whole = two_ramp_radios()
    noise = next(one for one in run_study(whole).findings if (one.victim, one.mechanism) == ("N", "transmitter_noise"))
    asked, criterion, raised, result = budget_lines(noise, whole)[-4:]
    # A ramp radio's limit is −80.1 dBm, over a threshold of −101.
    assert (criterion.value_db, raised.value_db) == (-28, pytest.approx(-20.9, abs=0.1))
    assert raised.assumed
    assert "squelch" in raised.label
    assert (result.label, result.value_db) == ("To spare", pytest.approx(28 + 20.9 - asked.value_db, abs=0.1))
    assert "ramp" not in repr(budget_lines(noise, Disclosure(whole, ["Mine"]).snapshot))


def test_a_doubt_names_the_pair_and_only_an_overseer_gets_a_neighbours_antenna_and_figure():
    whole = two_ramp_radios()
    result = run_study(whole)
    assert wording.verdict_sentence(whole, result).endswith("would have one if the roof reflects.")
    assert measuring(result).pairs == [f"M and Secret mast: {result.to_measure[0].needed_db:.0f} dB or more"]
    disclosure = Disclosure(whole, ["Mine"])
    shown = disclosure.result(result)
    assert measuring(shown).pairs == ["M and the antenna of N"]
    data = study_to_json(disclosure.snapshot, shown)
    assert "Secret mast" not in json.dumps(data, allow_nan=False)
    assert data["to_measure"][0]["needed_db"] is None
    limits = {one["station"]: (one["limit_dbm"], one["raised_db"]) for one in data["receivers"]}
    assert limits == {"N": (None, None), "M": pytest.approx((-80.1, 20.9), abs=0.15)}


def test_a_licensee_is_told_nothing_of_what_others_suffer_in_an_airports_study():
    whole = two_ramp_radios()
    whole = replace(whole, stations=tuple(replace(one, proposed=False) for one in whole.stations))
    result = run_study(whole)
    assert all((result.receivers, result.in_doubt, result.to_measure, result.closest))
    shown = Disclosure(whole, ["A third"]).result(result)
    assert (shown.receivers, shown.in_doubt, shown.to_measure, shown.closest) == ((), (), (), None)


def test_a_sound_is_only_the_main_one_where_several_effects_add_up():
    lines = lines_of(example_1())
    assert lines["A"].cause_sentence == "Mostly hiss, from B (Bravo Airways). Several effects add up."
    assert lines["D"].cause_sentence == "Other voices, from B (Bravo Airways) and A (Alpha Air)."


@pytest.mark.parametrize(
    ("conflicts", "warnings", "words"),
    [(1, 8, "18.9 dB over."), (2, 8, "Worst conflict: 18.9 dB over."), (0, 8, "18.9 dB over at worst.")],
)
def test_a_conflicts_figure_is_not_called_the_worst_since_a_rare_warning_can_pass_it(conflicts, warnings, words):
    line = replace(lines_of(example_1())["D"], conflict_count=conflicts, warning_count=warnings)
    assert line.excess_sentence == words


def test_a_figure_to_measure_is_not_taken_for_a_pass_beside_a_conflict():
    result = run_study(two_ramp_radios())
    assert "not for the conflicts" not in measuring(result).sentence
    assert "not for the conflicts" in measuring(replace(result, verdict="conflicts")).sentence


@pytest.mark.parametrize(("rough", "named"), [("M", "M"), ("N", "the antenna of N")])
def test_a_rough_antenna_is_placed_before_anything_is_measured(rough, named):
    whole = two_ramp_radios()
    stations = (replace(one, antenna=replace(one.antenna, doubt_ft=20 * (one.name == rough))) for one in whole.stations)
    whole = replace(whole, stations=tuple(stations))
    disclosure = Disclosure(whole, ["Mine"])
    advice = measuring(disclosure.result(run_study(whole)), disclosure.snapshot)
    assert f"Measure nothing yet: the position of {named} is rough" in advice.sentence
    assert not advice.pairs


def test_the_closest_call_says_why_a_rare_warning_is_stronger():
    """The worked example's products pass the limit, but radios that hardly ever send make them too rare to count."""
    example = example_1()
    rare = replace(example, stations=tuple(replace(one, duty_cycle=0.0005) for one in example.stations))
    result = run_study(rare)
    often = replace(result.findings[0], excess_db=-9.0)
    assert max(one.excess_db for one in result.findings if one.excess_db is not None) > 0
    assert "Some warnings are stronger" in basis_of(rare, replace(result, closest=often)).closest
    assert "Some warnings" not in basis_of(rare, replace(result, closest=often, findings=(often,))).closest
