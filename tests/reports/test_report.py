"""The report as a function of a snapshot. Figures are those of the guidelines' worked example (§2.3.1)."""

import re
from dataclasses import replace
from functools import cache

import pytest

from analysis.reports.report import report_with_remedies, study_report
from analysis.reports.sections.context import ReportContext
from analysis.rf.equipment import Price
from analysis.rf.inputs import AntennaPair, Criteria
from analysis.rf.remedies import Limits, find_remedies
from analysis.rf.study import ENGINE_VERSION, run_study
from analysis.studies.display.disclosure import Disclosure
from tests.reports.reading import pages_of, text_of
from tests.rf.build import cable, example_1, fitted, made_up, parts, snapshot, station

SECTIONS = [
    "1. Behind the first page",
    "2. Site survey (§1.1)",
    "3. Map",
    "4. Findings",
    "5. Product counts",
    "6. Installation rules",
    "7. Remedies",
    "8. Who pays",
    "9. Inputs and assumptions",
]


@cache
def example_pdf():
    return report_with_remedies(example_1(), run_study(example_1()), parts())


def report_text(airport):
    return text_of(study_report(airport, run_study(airport)))


def section(text, number):
    """The first section is taken with the first page."""
    return (text.split(SECTIONS[number - 1])[1] if number > 1 else text).split((*SECTIONS, "\0")[number])[0]


def test_the_sections_come_in_order_with_the_verdict_and_the_fix_on_the_first_page():
    text = text_of(example_pdf())
    places = [text.index(title) for title in SECTIONS]
    assert places == sorted(places)
    first = pages_of(example_pdf())[0]
    assert "does not pass" in first
    assert "A full study with them left no conflict" in first
    assert "Coordinate with Alpha Air, Charlie Cargo and Dune Regional" in first


@pytest.mark.parametrize(
    ("number", "expected"),
    [
        # Two transmitters at 5% each are on together for 9 s an hour. −82.1 dBm is 18.9 dB over −101.
        (1, "D: conflict Dune Regional's crews would be talked over for about 9 seconds in a busy hour"),
        (4, "D Conflict 9 9 18.9 dB over 1 conflict"),
        (2, "A Alpha Air 130.400 60 west, level 40.0"),
        (4, "= Level at C −91.4 dBm"),
        (4, "= Level at D −82.1 dBm"),
        (5, "4 products in the aeronautical band: 2 of the third order and 2 of the fifth"),
        (5, "129.800 C (Charlie Cargo) 1 0 1"),
        (6, "Advice 45 dB from every other transmitter"),
        (7, "from 5 to 0"),
        (8, "Bravo Airways 5"),
        (9, f"Engine version {ENGINE_VERSION}"),
        (9, "A Alpha Air 130.400 20 60 0 0 30 Default VHF; enroute; voice*; duty 0.05*"),
        (9, "IIP3* 20 dBm"),
    ],
)
def test_each_section_holds_the_worked_example(number, expected):
    assert expected in section(text_of(example_pdf()), number)


@pytest.mark.parametrize(
    "name", ["<script>", "A & B <i>", "&amp; <b", '<img src="x"/>', "Łódź Şirket", "Аэрофлот Ω", "Việt (Nam) \\"]
)
def test_a_name_is_printed_as_typed_in_sentences_tables_and_the_map(name):
    text = report_text(snapshot(station("A", 130.4), station(name, 130.45, 60, proposed=True)))
    assert all(name in section(text, number) for number in (1, 2, 3, 4, 9))
    assert "[U+" not in text


def test_a_character_that_the_font_lacks_is_printed_as_its_number_and_the_page_says_so():
    text = report_text(snapshot(station("東京", 130.4, proposed=True)))
    assert "[U+6771][U+4EAC]" in text
    assert "printed as its Unicode number" in text


def test_the_longest_names_do_not_break_the_layout():
    long = {"licensee": "京" * 200, "call_sign": "W" * 50}
    airport = snapshot(station("東" * 100, 130.4, **long), station("W" * 100, 130.45, 60, proposed=True, **long))
    assert SECTIONS[-1] in text_of(report_with_remedies(airport, run_study(airport), parts()))


def test_every_stated_input_is_printed():
    fields = {"cable": cable("LMR-400"), "cable_length_ft": 55, "filters": (fitted("Notch cavity", 130.4),)}
    ours = station("B", 131.0, 60, proposed=True, rx_frequency_hz=131_500_000, duty_cycle=0.2, **fields)
    pair = AntennaPair(antenna_a="A", antenna_b="B", isolation_db=47.5)
    inputs = section(report_text(snapshot(station("A", 130.4), ours, pairs=(pair,))), 9)
    for stated in ("LMR-400, 55 ft", "Notch cavity on 130.400", "receives on 131.500", "duty 0.2;", "A B – 47.5"):
        assert stated in inputs


def test_a_proposal_at_a_hub_stays_short_and_still_lists_every_station():
    hub = made_up(300, proposed=1)
    pages = pages_of(study_report(hub, run_study(hub)))
    assert next(number for number, page in enumerate(pages, 1) if SECTIONS[-1] in page) <= 8
    assert len(pages) <= 14
    inputs = section(" ".join(pages), 9)
    assert all(f" {one.name} " in inputs for one in hub.stations)


def test_a_whole_airport_an_empty_one_and_a_removal_each_get_every_section():
    standing = example_1(proposed=False)
    removal = replace(standing, stations=standing.stations[1:], replaced=standing.stations[:1])
    texts = [report_text(airport) for airport in (standing, snapshot(), removal)]
    assert all(title in text for text in texts for title in SECTIONS)
    assert "2 of 4 stations have another within 200 ft" in texts[0]
    assert "No search for remedies had finished" in texts[0]
    assert "To be removed: A" in texts[2]
    assert "What the proposal clears" in texts[2]


def test_an_incomplete_study_is_never_reported_as_needing_nothing():
    text = report_text(snapshot(station("Tower", 118.3, None), station("B", 131.0, proposed=True)))
    assert "Find the position of Tower" in text
    assert "asks for no further work" not in text


def test_every_page_says_how_many_there_are():
    pages = pages_of(example_pdf())
    assert all(f"Page {number} of {len(pages)}" in page for number, page in enumerate(pages, 1))


def test_the_first_page_says_how_many_required_rules_have_no_answer():
    # The licence, type acceptance, the cable's type and grounding kit, and the eight declared musts.
    unknown = {check.rule for check in run_study(example_1()).checks if check.result == "not_stated"}
    assert f"leaves out {len(unknown)} installation rules with no answer on file. 12 are" in pages_of(example_pdf())[0]


def test_a_failed_rule_that_the_plan_puts_right_is_not_an_action_of_its_own():
    crowded = snapshot(station("A", 130.4), station("B", 131.4, 45, proposed=True))
    assert "Put right at B" in report_text(crowded)
    remedies = find_remedies(crowded, parts())
    put_right = replace(remedies, plans=(replace(remedies.plans[0], failed_checks=()),))
    assert "Put right" not in text_of(study_report(crowded, run_study(crowded), put_right))


def test_an_airports_products_are_counted_among_transmitters_and_not_at_a_site_of_receivers():
    listeners = [station(f"R{n}", 120 + n, 5000 + 60 * n, role="receiver", power_w=None) for n in range(3)]
    text = report_text(snapshot(station("A", 130.4), station("B", 131.0, 60), *listeners))
    assert "4 products in the aeronautical band" in section(text, 5)


def test_the_report_speaks_in_excess_and_gives_signals_together_no_formula():
    text = text_of(example_pdf())
    assert "dB short" not in text
    assert "no conflict alone together disturb A" in section(text, 4)
    assert "several together," not in text  # as a budget's title would have it


def test_a_clear_report_says_what_was_checked_and_assumed_and_the_closest_call():
    airport = snapshot(station("A", 130.4), station("B", 136.8, 900, proposed=True, coverage="ramp"))
    text = report_text(airport)
    for expected in ("Clear:", "B against 1 other station", "5% for A and B", "The closest call", "dB to spare"):
        assert expected in section(text, 1)
    assert "A raised limit presumes a squelch set to match" in section(text, 9)
    # 40 dBm, less 86.6 dB over 2 NM at 136.8 MHz, 20 dB of clutter and 14 dB of protection.
    assert "ramp coverage, limit raised to −80.5 dBm" in section(text, 9)


def test_a_doubt_names_the_pair_to_measure_and_is_never_nothing_to_do():
    strong = {"power_w": 25, "im_attenuation_db": 60}
    airport = snapshot(
        station("A", 130.4, -1300, **strong),
        station("B", 131.0, 1300, **strong),
        station("C", 129.8, 0, proposed=True, power_w=5, im_attenuation_db=60),
    )
    first = section(report_text(airport), 1)
    assert "C (proposed): in doubt" in first
    assert re.search(r"What to measure .* A and C: \d+ dB or more", first)
    assert "asks for no further work" not in first


def test_stated_emissions_criteria_and_sweeps_are_printed_without_their_points():
    sweep = tuple((118e6 + 1e5 * step, 1.0 + abs(step - 130) / 5) for step in range(191))
    cavity = fitted("Bandpass cavity")
    measured = replace(cavity, filter=replace(cavity.filter, loss_sweep=sweep))
    pair = AntennaPair(antenna_a="A", antenna_b="B", isolation_sweep=((118e6, 50.0), (137e6, 55.0)))
    airport = snapshot(
        station("A", 130.4), station("B", 131.0, 60, emission="vdl2", filters=(measured,)), pairs=(pair,)
    )
    inputs = section(report_text(replace(airport, criteria=Criteria(isolation_model="cautious"))), 9)
    for expected in (
        *("VDL 2;", "Isolation model Cautious", "0.2 for air traffic control", "Bandpass cavity (measured)"),
        "loss measured at 191 points from 118 to 137 MHz: 1.0 to 27.0 dB",
        "Measured at 2 points from 118 to 137 MHz: 50.0 to 55.0 dB",
    ):
        assert expected in inputs
    assert "unloaded Q" not in inputs


def test_a_study_of_the_first_engine_prints_and_claims_nothing_of_the_second():
    result = run_study(example_1())
    old = tuple(replace(one, excess_db=None) for one in result.findings if one.mechanism != "combined")
    result = replace(result, findings=old, receivers=())
    text = text_of(study_report(example_1(), result, context=ReportContext(engine_version="1.0")))
    assert "Engine 1.0 made this study" in section(text, 1)
    assert "= Level at D −82.1 dBm" in text
    for later in ("roof reflects", "Isolation model", "air traffic control", "voice*", "Disturbed, s"):
        assert later not in text


def test_an_airports_accepted_conflicts_are_marked_and_ask_for_nothing():
    airport = example_1(proposed=False)
    result = run_study(airport)

    def printed(victims, **context):
        accepted = {one.key: "accepted by Kim." for one in result.findings if one.victim in victims}
        return text_of(study_report(airport, result, context=ReportContext(acceptances=accepted, **context)))

    some = printed("D")
    assert "1 of 5" in section(some, 1) and "Dune Regional's crews" not in section(some, 1)
    assert "Charlie Cargo's crews" in section(some, 1)
    assert "D Accepted 9" in section(some, 4) and "1 Accepted. B" in section(some, 4)
    assert "Open conflicts disturb 3 of 4 stations" in section(some, 1)
    assert "No conflict is open" in printed("ABCD") and "Conflicts disturb" not in printed("ABCD")
    assert "No listed conflict is open, but more may lie" in printed("ABCD", open_past_a_cut={"D"})
    assert "asks for no further work" in printed("ABCD")
    assert "asks for no further work" not in printed("ABCD", open_past_a_cut={"D"})


def test_an_applicants_copy_gives_no_neighbours_coverage_or_limit():
    airport = snapshot(station("A", 130.4, licensee="Alpha", coverage="helicopter"))
    airport = replace(airport, stations=(*airport.stations, station("B", 130.45, 60, licensee="Bravo", proposed=True)))
    result = run_study(airport)
    full, own = (
        text_of(study_report(airport, result, disclosure=Disclosure(airport, who))) for who in (None, ["Bravo"])
    )
    for secret in ("helicopter", "−90.1"):
        assert secret in full
        assert secret not in own
    assert "Alpha's crews would" in own


def test_rough_positions_are_marked_on_the_map_and_in_the_survey():
    near = station("A", 130.4)
    airport = snapshot(replace(near, antenna=replace(near.antenna, doubt_ft=200)), station("B", 136.5, 300))
    text = text_of(study_report(airport, run_study(airport)))
    assert "The position of A is rough" in section(text, 2)
    assert "marks a rough position" in section(text, 3)


def test_plans_are_marked_and_show_the_sum_of_their_prices():
    priced = replace(parts(), filter_prices={"Bandpass cavity": Price(1250, "USD")})
    remedies = find_remedies(example_1(), priced, Limits(move_across_ft=0, move_up_ft=0))
    text = " ".join(text_of(study_report(example_1(), run_study(example_1()), remedies=remedies)).split())
    lightest, _, keeping = text.partition("Plan 2:")
    assert "Lightest of all." in lightest and "Lightest that keeps the frequency." in keeping
    assert "Parts come to 2,500 USD. The sum leaves out fitting." in keeping  # a cavity each on A and B


def test_what_remains_after_a_new_frequency_names_that_frequency():
    study = run_study(example_1())
    remedies = find_remedies(example_1(), parts(), Limits(move_across_ft=0, move_up_ft=0))
    plan = replace(remedies.plans[0], remaining=(next(one for one in study.findings if one.victim == "D"),))
    text = " ".join(text_of(study_report(example_1(), study, replace(remedies, plans=(plan,)))).split())
    assert f"{plan.measures[0].frequency_hz / 1e6:.3f} MHz)" in text.partition("warning that remains:")[2][:300]
