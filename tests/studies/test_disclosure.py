import json
from dataclasses import replace
from functools import partial

import pytest

from analysis.rf.inputs import AntennaPair
from analysis.rf.results import Note
from analysis.rf.serial import finding_from_json, finding_to_json, finding_to_stored
from analysis.rf.study import run_study
from analysis.studies.display.disclosure import WITHHELD_LABEL, Disclosure
from analysis.studies.display.formats import study_to_json
from analysis.studies.packing import UnpackedBudgets, pack_budgets
from tests.rf.build import cable, example_1, fitted, made_up, radio, snapshot, station


def disclosed(whole, licensee):
    disclosure = Disclosure(whole, [licensee])
    return disclosure.snapshot, disclosure.result(run_study(whole))


def test_an_overseer_is_shown_everything():
    whole = example_1()
    result = run_study(whole)
    disclosure = Disclosure(whole, None)
    assert (disclosure.snapshot, disclosure.result(result)) == (whole, result)


def test_a_licensee_keeps_its_own_terms_and_gets_the_rest_as_one():
    _, result = disclosed(example_1(), "Bravo Airways")
    at_d = next(finding for finding in result.findings if finding.victim == "D")
    assert [term.label for term in at_d.budget] == ["B's carrier, 7 W", "B's IM attenuation", WITHHELD_LABEL]
    assert at_d.level_dbm == pytest.approx(-82.1, abs=0.05)
    assert at_d.responsible == ("Bravo Airways",)


def test_every_disclosed_budget_still_adds_up_to_its_level():
    whole = made_up(40, 1, 0)
    _, result = disclosed(whole, whole.stations[-1].licensee)
    rated = [finding for finding in result.findings if finding.budget]
    assert len(rated) > 100
    for finding in rated:
        assert sum(term.value_db for term in finding.budget) == pytest.approx(finding.level_dbm, abs=1e-6)


def test_nothing_of_a_neighbour_but_its_tag_is_left():
    secrets = {"power_w": 17.25, "cable": cable("RG-58"), "cable_length_ft": 83, "network": "Secret net"}
    theirs = station("N", "130.400", 43, 0, 37, licensee="Rival", filters=(fitted("Notch cavity"),), **secrets)
    whole = snapshot(
        theirs,
        station("M", "131.000", 0, 0, 30, licensee="Mine"),
        pairs=(AntennaPair(antenna_a="N", antenna_b="M", distance_ft=44.5),),
    )
    shown, result = disclosed(whole, "Mine")
    neighbour = shown.stations[0]
    assert (neighbour.name, neighbour.licensee, neighbour.frequency_hz) == ("N", "Rival", 130_400_000)
    assert result.findings
    assert {check.station for check in result.checks} == {"M"}
    words = repr(neighbour) + repr(shown.pairs) + json.dumps(study_to_json(shown, replace(result, checks=())))
    for secret in ("17.25", "RG-58", "Notch", "Secret net", theirs.radio.name, "44.5", "east_ft=43", "N's", " ft"):
        assert secret not in words


def test_a_neighbour_whose_name_begins_like_ones_own_stays_closed():
    whole = snapshot(
        station("Joe", "130.400", 0, 0, 30, licensee="Mine"),
        station("Joe's ramp", "130.450", 60, 0, 30, licensee="Rival", power_w=17.25),
    )
    _, result = disclosed(whole, "Mine")
    assert any(finding.victim == "Joe" for finding in result.findings)
    assert "17.25 W" not in json.dumps([finding_to_json(finding) for finding in result.findings])


def test_a_station_with_no_owner_is_nobodys():
    whole = snapshot(station("X", "130.400", 0, 0, 30, licensee=""))
    assert not Disclosure(whole, [""]).is_open("X")


def test_findings_among_ones_own_stations_are_shown_whole():
    whole = snapshot(
        *(
            station(name, mhz, east, 0, 30, licensee="Mine")
            for name, mhz, east in [("P", "130.4", 0), ("Q", "130.5", 60)]
        )
    )
    assert disclosed(whole, "Mine")[1].findings == run_study(whole).findings != ()


def leaking_rival():
    """Its oscillator lies on M's channel, and its notch has no frequency."""
    leaky = replace(radio(), if_hz=10_700_000)
    return snapshot(
        station("N", "120.300", 30, 0, licensee="Rival", radio=leaky, filters=(fitted("Notch cavity"),), power_w=17.25),
        station("M", "131.000", 0, 0, licensee="Mine"),
    )


def reworded(finding):
    """Every text made to begin as though it were about the reader's own station."""
    return replace(
        finding,
        budget=tuple(term._replace(label=f"M's {term.label}") for term in finding.budget),
        notes=tuple(Note(f"M's {note}", stations=getattr(note, "stations", ())) for note in finding.notes),
    )


def packed(finding):
    return UnpackedBudgets(pack_budgets([finding])).finding(partial(replace, finding), 0)


def stored(finding):
    return finding_from_json(json.loads(json.dumps(finding_to_stored(finding))))


@pytest.mark.parametrize("kept", [lambda finding: finding, packed, stored])
def test_rewording_gives_nothing_away(kept):
    whole = leaking_rival()
    findings = [kept(reworded(finding)) for finding in run_study(whole).findings]
    for reader, sees in ((None, True), (["Mine"], False)):
        words = json.dumps([finding_to_json(Disclosure(whole, reader).finding(finding)) for finding in findings])
        assert ["17.25 W" in words, "oscillator" in words, "N's filters" in words] == [sees] * 3
        assert "M's carrier, 10 W" in words


def test_a_finding_with_no_budget_loses_its_private_notes_too():
    whole = leaking_rival()
    leak = replace(next(one for one in run_study(whole).findings if one.mechanism == "spurious"), budget=())
    assert "oscillator" in leak.notes[0]
    assert "oscillator" not in " ".join(Disclosure(whole, ["Mine"]).finding(leak).notes)


def test_a_term_that_sets_ones_own_power_against_a_rivals_is_withheld():
    whole = snapshot(
        station("M", "130.400", 0, 0, licensee="Mine", power_w=50, im_attenuation_db=80),
        station("N", "131.000", 60, 0, licensee="Rival", power_w=2),
        station("R", "131.600", 0, 500, licensee="Rival", role="receiver"),
    )
    assert "M's carrier over N's" in repr(run_study(whole).findings)
    assert "M's carrier over N's" not in repr(disclosed(whole, "Mine")[1].findings)
