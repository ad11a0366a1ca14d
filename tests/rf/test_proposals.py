"""Changes, removals, responsibility and the verdict."""

from dataclasses import replace
from datetime import date

import pytest

from analysis.rf.inputs import AntennaPair, Installation
from analysis.rf.study import find_conflicts, run_study
from tests.rf.build import cable, example_1, fitted, made_up, radio, snapshot, station

A, B, C, D = example_1(proposed=False).stations


def changing_b(pairs=(), **changes):
    return snapshot(A, replace(B, proposed=True, **changes), C, D, replaced=(B,), pairs=pairs)


def conflicts(findings):
    return {(finding.mechanism, finding.victim) for finding in findings if finding.severity == "conflict"}


def at_c(*stations):
    return next(finding for finding in find_conflicts(snapshot(*stations)) if finding.victim == "C")


def test_a_removal_is_clear_and_lists_what_it_ends():
    result = run_study(snapshot(A, C, D, replaced=(B,)))
    assert (result.verdict, result.findings) == ("clear", ())
    assert conflicts(result.cleared) == {
        *(("transmitter_im", name) for name in "CD"),
        *(("combined", name) for name in "AB"),
        ("transmitter_noise", "B"),
    }


def test_removing_the_last_station_leaves_a_clear_airport():
    assert run_study(snapshot(replaced=(B,))).verdict == "clear"


def test_more_power_holds_only_what_gets_worse_and_counts_what_stays():
    result = run_study(changing_b(power_w=10))
    assert conflicts(result.findings) == {("transmitter_im", "D"), ("transmitter_noise", "A")}
    assert result.cleared == ()
    assert result.notes == ("Conflicts that the changed stations have today and that stay, no worse: 3.",)
    assert conflicts(find_conflicts(changing_b(power_w=10))) == conflicts(result.findings)


def test_being_on_the_air_more_makes_a_conflict_worse():
    assert ("transmitter_im", "C") in conflicts(run_study(changing_b(duty_cycle=1)).findings)


def test_a_conflict_that_eases_to_a_warning_is_listed_as_cleared():
    result = run_study(changing_b(filters=(fitted("Crystal filter"),)))
    assert conflicts(result.cleared) == {("transmitter_noise", "B"), ("combined", "B")}
    assert "Conflicts that clear but remain as warnings: 1." in result.notes


def test_a_conflict_that_eases_into_a_combined_one_is_not_held_against_the_change():
    victim, old = replace(A, role="receiver"), replace(B, role="transmitter", power_w=10)
    new = replace(old, power_w=7, proposed=True)
    assert conflicts(find_conflicts(snapshot(victim, old))) == {("transmitter_noise", "A")}
    assert conflicts(find_conflicts(snapshot(victim, new))) == {("combined", "A")}
    result = run_study(snapshot(victim, new, replaced=(old,)))
    assert (result.findings, find_conflicts(snapshot(victim, new, replaced=(old,)))) == ((), ())
    assert "Conflicts that the changed stations have today and that stay, no worse: 1." in result.notes
    busier = snapshot(victim, replace(new, duty_cycle=0.5), replaced=(old,))
    assert conflicts(find_conflicts(busier)) == {("combined", "A")}


def test_a_measurement_does_not_follow_an_antenna_that_moves():
    pairs = (AntennaPair(antenna_a="A", antenna_b="B", isolation_db=90),)
    result = run_study(changing_b(pairs, antenna=replace(B.antenna, east_ft=30)))
    assert ("transmitter_im", "C") in conflicts(result.findings)
    assert result.notes == ("Antenna B moves, so what was surveyed or measured for it is not used.",)
    assert run_study(changing_b(pairs, power_w=8)).verdict != "conflicts"


def test_a_proposed_victim_pays():
    assert at_c(A, B, replace(C, proposed=True)).responsible == ("Charlie Cargo",)


def test_the_station_installed_last_pays():
    years = {A: 2020, B: 2010, C: 2015}
    finding = at_c(*(replace(one, installed_on=date(year, 1, 1)) for one, year in years.items()))
    assert (finding.responsible, finding.notes) == (("Alpha Air",), ())


def test_a_station_with_no_date_is_taken_as_older_and_the_finding_says_so():
    finding = at_c(A, replace(B, installed_on=date(2010, 1, 1)), C)
    assert finding.responsible == ("Bravo Airways",)
    assert "taken as the older" in finding.notes[0]


def test_with_no_dates_at_all_every_party_is_named():
    finding = at_c(C, B, A)
    assert finding.responsible == ("Alpha Air", "Bravo Airways", "Charlie Cargo")
    assert "No installation date" in finding.notes[0]


def test_an_incumbent_that_fails_a_rule_bearing_on_the_finding_is_named_after_the_newcomer():
    finding = at_c(replace(A, radio=radio("Aircraft VHF")), replace(B, proposed=True), C)
    assert finding.responsible == ("Bravo Airways", "Alpha Air")
    assert finding.notes == ("A was there first, but fails an installation rule that bears on this.",)


def test_a_failed_rule_counts_only_for_the_mechanisms_it_bears_on():
    braided = replace(A, cable=cable("RG-213"), cable_length_ft=20, installation=Installation(outdoor_cable_ft=20))
    found = find_conflicts(snapshot(braided, replace(B, proposed=True), C))
    assert {f.mechanism: len(f.responsible) for f in found} == {
        "transmitter_im": 2,
        "transmitter_noise": 1,
        "combined": 1,
    }


def test_incumbents_that_crowd_each_other_share_only_in_findings_of_both():
    crowding = replace(B, antenna=replace(B.antenna, east_ft=30))
    assert at_c(A, crowding, replace(C, proposed=True)).responsible == ("Charlie Cargo", "Alpha Air", "Bravo Airways")
    bystander = station("X", 135, 0, -30)
    assert at_c(A, bystander, replace(B, proposed=True), C).responsible == ("Bravo Airways",)


def test_a_failed_must_keeps_the_verdict_from_being_clear():
    assert run_study(snapshot(station("A", 130, proposed=True))).verdict == "clear"
    result = run_study(snapshot(station("A", 130, proposed=True, radio=radio("Aircraft VHF"))))
    assert (result.verdict, result.findings) == ("warnings", ())


@pytest.mark.parametrize("study", [run_study, find_conflicts])
@pytest.mark.parametrize("airport", [made_up(30), changing_b(power_w=10), snapshot()], ids=["whole", "change", "empty"])
def test_progress_rises_from_0_to_1(study, airport):
    seen = []
    study(airport, progress=seen.append)
    assert (seen[0], seen[-1], seen) == (0, 1, sorted(seen))


def test_progress_can_stop_a_study():
    def stop_midway(done):
        if done > 0.3:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        run_study(example_1(), progress=stop_midway)
