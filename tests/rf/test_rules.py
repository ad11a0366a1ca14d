import re
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

from analysis.rf.inputs import Antenna, AntennaPair, Criteria, Installation, RetiredAntenna
from analysis.rf.results import Check
from analysis.rf.rules import DECLARED_RULES, RULES, check_installation, fails_a_must
from analysis.rf.study import run_study
from tests.rf.build import cable, example_1, fitted, radio, snapshot, station
from tests.rf.random_airports import proposing, random_airport

MAST = Antenna(name="Mast", east_ft=0, north_ft=0, height_ft=30)
C2037 = fitted("C2037 3.2 dB")


def new(mhz=130.4, *others, airport=None, **fields):
    return snapshot(station("N", mhz, proposed=True, **fields), *others, **(airport or {}))


def beside(east, height=30, mhz=131.0, **fields):
    return station("X", mhz, east, 0, height, **fields)


def licensed(expires):
    return new(installation=Installation(licence="WQX123", licence_expires=expires))


def run_of(name, feet, outdoors=None, kit=None):
    installation = Installation(outdoor_cable_ft=outdoors, grounding_kit=kit)
    return new(cable=cable(name), cable_length_ft=feet, installation=installation)


def sharing(other_mhz=131.0, **fields):
    return new(130.4, station("X", other_mhz, antenna=MAST), antenna=MAST, **fields)


def retired(licensee):
    return new(airport={"retired_antennas": (RetiredAntenna(name="Old mast", licensee=licensee),)})


def between(**figures):
    return {"pairs": (AntennaPair(antenna_a="X", antenna_b="N", **figures),)}


def check_of(airport, rule, name="N"):
    [check] = (one for one in check_installation(airport) if (one.rule, one.station) == (rule, name))
    return check


# The studies are dated 1 January 2026.
CASES = [
    ("licence", "pass", licensed(date(2030, 1, 1))),
    ("licence", "advice", licensed(date(2026, 1, 1))),
    ("licence", "fail", licensed(date(2025, 12, 31))),
    ("licence", "not_stated", licensed(None)),
    ("licence", "not_stated", new()),
    ("licence", "not_applicable", new(role="receiver")),
    ("band-and-channel", "pass", new(128.825)),
    ("band-and-channel", "pass", new(136.975, emission="vdl2")),
    ("band-and-channel", "advice", new(136.975)),
    ("band-and-channel", "pass", new(131.008333, spacing_hz=8333)),
    ("band-and-channel", "pass", new(offset_hz=-8000)),
    ("band-and-channel", "fail", new(offset_hz=8500)),
    ("band-and-channel", "fail", new(128.8)),
    ("band-and-channel", "fail", new(132.025, service="local")),
    ("band-and-channel", "fail", new(130.41)),
    ("band-and-channel", "fail", new(121.5, service="other")),
    ("band-and-channel", "fail", new(130.4, service="uhf")),
    ("band-and-channel", "fail", new(airport={"criteria": Criteria(protected_hz=(130_400_000,))})),
    ("band-and-channel", "advice", new(136.75)),
    ("band-and-channel", "advice", new(122.825, service="local")),
    ("band-and-channel", "fail", new(121.5, service="atc")),
    ("band-and-channel", "advice", new(118.1, service="atc")),
    ("band-and-channel", "not_applicable", snapshot(station("N", 121.5, service="atc"))),
    ("band-and-channel", "not_applicable", new(121.5, service="atc", airport={"replaced": (station("N", 121.5),)})),
    ("band-and-channel", "not_applicable", new(460.7, service="uhf")),
    ("type-acceptance", "pass", new(radio=radio("Modern VHF"))),
    ("type-acceptance", "fail", new(radio=radio("Aircraft VHF"))),
    ("type-acceptance", "fail", new(460.7, radio=radio("Modern VHF"))),
    ("type-acceptance", "not_stated", new()),
    ("type-acceptance", "not_stated", new(radio=radio("Modern VHF"), assumed=("radio",))),
    ("ground-radio", "not_stated", new(assumed=("radio",))),
    ("transmit-power", "not_stated", new(power_w=5, assumed=("power_w",))),
    ("transmit-power", "not_stated", new(power_w=20, assumed=("service",))),
    ("transmit-power", "pass", new(power_w=10, assumed=("service",))),
    ("antenna-gain", "not_stated", new()),
    ("antenna-spacing", "not_stated", new(130.4, beside(None))),
    ("transmitter-isolation", "not_stated", new(130.4, beside(None))),
    ("retired-antennas", "not_stated", new(licensee="", airport={"retired_antennas": (RetiredAntenna(name="Old"),)})),
    (
        "shared-antenna-isolation",
        "advice",
        sharing(130.7, filters=(C2037,), radio=radio("Modern VHF"), assumed=("radio",)),
    ),
    ("ground-radio", "pass", new(radio=radio("Older VHF"))),
    ("ground-radio", "fail", new(radio=radio("Aircraft VHF"))),
    ("transmit-power", "pass", new(power_w=25, coverage="high")),
    ("transmit-power", "pass", new(power_w=10**1.4, coverage="low")),
    ("transmit-power", "not_stated", new(power_w=25)),
    ("transmit-power", "advice", new(power_w=26)),
    ("transmit-power", "pass", new(power_w=10, service="local")),
    ("transmit-power", "advice", new(power_w=10.5, service="local")),
    ("transmit-power", "not_applicable", new(power_w=50, service="atc")),
    ("site-survey", "pass", new(130.4, beside(100))),
    ("site-survey", "advice", new(130.4, beside(None))),
    ("site-survey", "not_stated", new(east=None)),
    ("antenna-spacing", "pass", new()),
    ("antenna-spacing", "pass", new(130.4, beside(60))),
    ("antenna-spacing", "fail", new(130.4, beside(59.9))),
    ("antenna-spacing", "pass", new(130.4, beside(0, 55))),
    ("antenna-spacing", "fail", new(130.4, beside(0, 54.9))),
    ("antenna-spacing", "fail", new(130.4, beside(50, 50))),
    ("antenna-spacing", "fail", new(130.4, beside(30, role="receiver"))),
    ("antenna-spacing", "pass", new(130.4, beside(30, role="receiver"), role="receiver")),
    ("antenna-spacing", "fail", new(130.4, beside(5000), airport=between(distance_ft=40))),
    ("antenna-spacing", "fail", new(130.4, beside(None), airport=between(distance_ft=40))),
    ("antenna-spacing", "pass", new(130.4, beside(40), airport=between(distance_ft=61))),
    ("antenna-spacing", "pass", sharing()),
    ("antenna-spacing", "not_stated", new(130.4, beside(30), east=None)),
    ("transmitter-isolation", "pass", new(130.4, beside(120))),
    ("transmitter-isolation", "pass", new(128.825, beside(0, 55, mhz=129.5))),
    ("transmitter-isolation", "advice", new(130.4, beside(60))),
    ("transmitter-isolation", "pass", new(130.4, beside(60, filters=(C2037,)), filters=(C2037,))),
    ("transmitter-isolation", "advice", new(130.4, beside(60), filters=(fitted("Isolator"),))),
    ("transmitter-isolation", "advice", new(130.4, beside(5000), airport=between(isolation_db=40))),
    ("transmitter-isolation", "advice", new(130.4, beside(300), airport={"criteria": Criteria(allowance_db=10)})),
    ("shared-antenna-isolation", "fail", sharing()),
    ("shared-antenna-isolation", "fail", sharing(radio=radio("Modern VHF"))),
    ("shared-antenna-isolation", "pass", sharing(filters=(fitted("Isolator"),))),
    # §1.6: a C2037 at 3.2 dB gives 45 dB at 300 kHz, and 15 dB at 150 kHz.
    ("shared-antenna-isolation", "pass", sharing(130.7, filters=(C2037,), radio=radio("Modern VHF"))),
    ("shared-antenna-isolation", "fail", sharing(130.55, filters=(C2037,), radio=radio("Modern VHF"))),
    ("shared-antenna-isolation", "advice", sharing(130.7, filters=(C2037,))),
    ("shared-antenna-isolation", "not_applicable", new(130.4, beside(60))),
    ("antenna-gain", "pass", new(antenna=replace(MAST, gain_dbi=2.1))),
    ("antenna-gain", "advice", new(antenna=replace(MAST, gain_dbi=5.15))),
    ("retired-antennas", "pass", retired("Another Air")),
    ("retired-antennas", "fail", retired("N Air")),
    ("cable-type", "pass", run_of("LMR-400", 50)),
    ("cable-type", "fail", run_of("RG-213", 50)),
    ("cable-type", "not_applicable", run_of("RG-213", 20, outdoors=0)),
    ("cable-type", "not_stated", new()),
    ("cable-loss", "pass", run_of("LMR-400", 60)),
    ("cable-loss", "fail", run_of("LMR-400", 61)),
    ("cable-loss", "pass", run_of("LDF4-50A", 100)),
    ("cable-loss", "fail", run_of("RG-58", 20)),
    ("cable-length", "pass", run_of("LDF4-50A", 100)),
    ("cable-length", "fail", run_of("LDF5-50A", 101)),
    ("cable-length", "not_stated", new()),
    ("grounding-kit", "pass", run_of("LDF4-50A", 90, outdoors=61, kit=True)),
    ("grounding-kit", "fail", run_of("LDF4-50A", 90, outdoors=61, kit=False)),
    ("grounding-kit", "not_stated", run_of("LDF4-50A", 90, outdoors=61)),
    ("grounding-kit", "advice", run_of("LDF4-50A", 90, kit=False)),
    ("grounding-kit", "not_applicable", run_of("LDF4-50A", 90, outdoors=60, kit=False)),
    ("grounding-kit", "not_applicable", run_of("LMR-400", 50)),
]


@pytest.mark.parametrize(("rule", "result", "airport"), CASES)
def test_a_computed_rule_gives_what_the_guidelines_say(rule, result, airport):
    assert check_of(airport, rule).result == result


def test_every_computed_rule_has_a_case_that_meets_it_and_one_that_does_not():
    computed = {rule.id for rule in RULES if rule.kind == "computed"}
    assert {rule for rule, result, _ in CASES if result == "pass"} == computed
    assert {rule for rule, result, _ in CASES if result in ("fail", "advice")} == computed


def declaring(rule, answer, **fields):
    return new(installation=Installation(declarations=((rule, answer),), **fields))


@pytest.mark.parametrize("rule", DECLARED_RULES, ids=lambda rule: rule.id)
def test_a_declared_rule_follows_its_answer_and_only_a_failed_must_spoils_the_verdict(rule):
    assert check_of(declaring(rule.id, "yes"), rule.id).result == "pass"
    assert check_of(declaring(rule.id, "no"), rule.id).result == "fail"
    assert check_of(new(), rule.id).result == "not_stated"
    assert fails_a_must(check_installation(declaring(rule.id, "no"))) == (rule.strength == "must")


def test_not_applicable_is_no_way_round_a_rule_that_applies():
    assert check_of(declaring("spare-lines", "n/a"), "spare-lines").result == "not_applicable"
    assert check_of(declaring("weatherproofing", "n/a"), "weatherproofing").result == "not_stated"
    long_run = declaring("grounding-kit-fitting", "n/a", outdoor_cable_ft=80)
    assert check_of(long_run, "grounding-kit-fitting").result == "not_stated"


def test_what_is_not_stated_leaves_a_verdict_clear_and_a_failed_must_does_not():
    assert run_study(new()).verdict == "clear"
    assert run_study(new(power_w=50)).verdict == "clear"
    assert run_study(licensed(date(2020, 1, 1))).verdict == "warnings"
    assert fails_a_must([Check(rule="of-a-later-release", station="N", result="fail", message="")])


def test_a_proposal_checks_its_own_stations_against_every_rule_and_an_airport_checks_all():
    assert [(check.station, check.rule) for check in check_installation(example_1())] == [("B", r.id) for r in RULES]
    assert {check.station for check in check_installation(example_1(proposed=False))} == {"A", "B", "C", "D"}
    assert check_installation(snapshot()) == ()


def test_an_antenna_whose_owner_has_left_is_still_reported():
    airport = snapshot(beside(0), retired_antennas=(RetiredAntenna(name="Old mast", licensee="Gone Air"),))
    assert check_of(airport, "retired-antennas", "Old mast").result == "fail"


@pytest.mark.parametrize("seed", range(8))
def test_a_proposed_station_gets_the_results_that_it_gets_in_its_airport(seed):
    airport = random_airport(seed)
    whole = {(check.rule, check.station): check for check in check_installation(airport)}
    for name in [one.name for one in airport.stations][:6]:
        for check in check_installation(proposing(airport, {name})):
            if check.rule != "band-and-channel":  # a protected frequency is refused only to a newcomer
                assert whole.get((check.rule, name), check) == check


def with_change(airport, name, **fields):
    return replace(airport, stations=tuple(replace(s, **fields) if s.name == name else s for s in airport.stations))


def responsible(airport, mechanism="transmitter_im"):
    return {finding.responsible for finding in run_study(airport).findings if finding.mechanism == mechanism}


def test_the_worked_example_names_bravo_alone():
    assert {finding.responsible for finding in run_study(example_1()).findings} == {("Bravo Airways",)}


def test_an_incumbent_does_not_answer_for_spacing_that_the_newcomer_broke():
    crowding = with_change(example_1(), "B", antenna=replace(MAST, east_ft=20))
    assert check_of(crowding, "antenna-spacing", "B").result == "fail"
    assert responsible(crowding) == {("Bravo Airways",)}
    built = with_change(crowding, "B", proposed=False, installed_on=date(2020, 1, 1))
    assert responsible(built) == {("Bravo Airways",)}


def test_an_incumbent_that_crowds_a_third_station_does_not_answer_for_the_newcomers_finding():
    airport = example_1()
    airport = replace(airport, stations=(*airport.stations, station("E", 136.9, -20, 0)))
    finding = next(one for one in run_study(airport).findings if one.victim == "C")
    assert finding.responsible == ("Bravo Airways",)


def test_of_two_crowded_incumbents_the_later_shares_the_cost_of_their_product():
    older = station("A", 130.4, 0, installed_on=date(2001, 1, 1))
    later = station("B", 131.0, 20, installed_on=date(2010, 1, 1))
    airport = snapshot(older, later, station("C", 129.8, 0, 1000, role="receiver", proposed=True))
    assert responsible(airport) == {("C Air", "B Air")}


def test_an_incumbents_failure_counts_only_where_it_bears():
    rusty = with_change(example_1(), "A", installation=Installation(declarations=(("non-ferrous-connectors", "no"),)))
    assert responsible(rusty) == {("Bravo Airways", "Alpha Air")}
    assert responsible(rusty, "transmitter_noise") == {("Bravo Airways",)}
    unlabelled = with_change(example_1(), "A", installation=Installation(declarations=(("frequency-label", "no"),)))
    assert responsible(unlabelled) == {("Bravo Airways",)}


def test_the_manual_lists_every_rule_as_it_is():
    manual = (Path(__file__).parents[2] / "docs" / "rules.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `([a-z-]+)` \| (.+?) \| (must|should) \| (computed|declared) \| (.+?) \|", manual, re.M)
    assert rows == [(rule.id, rule.section, rule.strength, rule.kind, rule.title) for rule in RULES]


def message(rule, *stations):
    checks = run_study(snapshot(*stations)).checks
    return next(check.message for check in checks if (check.rule, check.station) == (rule, stations[0].name))


def test_isolation_that_passes_just_under_45_db_is_not_called_45_db_or_more():
    # 25 ft stacked gives 45 dB at 130 MHz, so 45 + 40 log(128.825 / 130) at the foot of the band.
    said = message("transmitter-isolation", station("A", 128.825), station("B", 131, height=55))
    assert said.startswith("There is 44.8 dB between it and B")


def test_spacing_does_not_deny_a_nearer_antenna_that_is_exempt():
    stations = station("A", 130, role="receiver"), station("Near", 130.5, 10, role="receiver"), station("B", 131, 100)
    assert message("antenna-spacing", *stations).startswith(
        "B is 100 ft across and 0 ft up or down, and no other that it must"
    )


# 17 m is 55.7743 ft, 31 m is 101.7060 ft, 50 m is 164.0420 ft, and 45 dBm is 31.6228 W.
@pytest.mark.parametrize(
    ("rule", "airport", "words"),
    [
        ("cable-loss", run_of("LMR-400", 55.7743), "55.8 ft of LMR-400"),
        ("cable-length", run_of("LMR-400", 55.7743), "The run is 55.8 ft."),
        ("cable-length", run_of("LMR-400", 101.706), "101.7 ft is longer than 100 ft"),
        ("cable-length", run_of("LMR-400", 100.051), "100.1 ft is longer than 100 ft"),
        ("cable-length", run_of("LMR-400", 100.049), "The run is 100 ft."),
        ("grounding-kit", run_of("LMR-400", 101.706, kit=False), "The 101.7 ft run"),
        ("grounding-kit", run_of("LMR-400", 110, 101.706), "101.7 ft outdoors needs"),
        ("grounding-kit", run_of("LMR-400", 70, 60.051, kit=False), "60.1 ft of cable runs outdoors with no"),
        ("antenna-spacing", new(130.4, beside(59.949)), "59.9 ft across and 0 ft up or down; it takes 60"),
        ("antenna-spacing", new(airport={"criteria": Criteria(colocation_ft=164.042)}), "within 164 ft."),
        ("site-survey", new(airport={"criteria": Criteria(colocation_ft=164.042)}), "within 164 ft:"),
        ("transmit-power", new(power_w=31.6228), "31.62 W is more than the 25 W"),
        ("transmit-power", new(power_w=0.00316228), "0.00316 W is within"),
    ],
)
def test_a_converted_figure_is_rounded_but_never_to_the_limit_that_it_fails(rule, airport, words):
    assert words in check_of(airport, rule).message
