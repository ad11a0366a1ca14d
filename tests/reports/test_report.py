"""The report as a function of a snapshot. Figures are those of the guidelines' worked example (§2.3.1)."""

from dataclasses import replace
from functools import cache

import pytest

from analysis.reports.report import report_with_remedies, study_report
from analysis.rf.inputs import AntennaPair
from analysis.rf.study import ENGINE_VERSION, run_study
from tests.reports.reading import pages_of, text_of
from tests.rf.build import cable, example_1, fitted, made_up, parts, snapshot, station

SECTIONS = [
    "1. Verdict and actions",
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
    return text.split(SECTIONS[number - 1])[1].split((*SECTIONS, "\0")[number])[0]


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
        (2, "A Alpha Air 130.400 60 40.0"),
        (4, "= Level at C −91.4 dBm"),
        (4, "= Level at D −82.1 dBm"),
        (5, "4 products in the aeronautical band: 2 of the third order and 2 of the fifth"),
        (5, "129.800 C (Charlie Cargo) 1 0 1"),
        (6, "Advice 45 dB from every other transmitter"),
        (7, "Conflicts go from 3 to 0"),
        (8, "Bravo Airways 3"),
        (9, f"Engine version {ENGINE_VERSION}"),
        (9, "A Alpha Air 130.400 20 60 0 0 30"),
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
    for stated in ("LMR-400, 55 ft", "Notch cavity on 130.400", "receives on 131.500", "duty cycle 0.2", "A B – 47.5"):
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
    assert "Nothing needs to be done" not in text


def test_every_page_says_how_many_there_are():
    pages = pages_of(example_pdf())
    assert all(f"Page {number} of {len(pages)}" in page for number, page in enumerate(pages, 1))


def test_the_first_page_says_how_many_required_rules_have_no_answer():
    # The licence, type acceptance, the cable's type and grounding kit, and the eight declared musts.
    assert "leaves out 12 required installation rules" in pages_of(example_pdf())[0]


def test_a_failed_rule_that_the_plan_puts_right_is_not_an_action_of_its_own():
    crowded = snapshot(station("A", 130.4), station("B", 131.4, 45, proposed=True))
    assert "Put right at B" in report_text(crowded)
    first = pages_of(report_with_remedies(crowded, run_study(crowded), parts()))[0]
    assert "Move the antenna of B" in first
    assert "Put right" not in first
