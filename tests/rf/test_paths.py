"""What lies between two radios."""

from dataclasses import replace

import numpy as np
import pytest

from analysis.rf.equipment import FittedFilter
from analysis.rf.inputs import Antenna, AntennaPair
from analysis.rf.isolation import IsolationMatrices, antenna_isolation_db
from analysis.rf.paths.losses import filter_loss_db
from analysis.rf.study import run_study
from tests.rf.build import cable, example_1, fitted, snapshot, station

MAST = Antenna(name="Mast", east_ft=0, north_ft=0, height_ft=30)


def level_at_c(**filters):
    airport = example_1()
    stations = tuple(replace(one, filters=filters.get(one.name, ())) for one in airport.stations)
    findings = run_study(
        replace(airport, stations=stations, criteria=replace(airport.criteria, margin_db=200))
    ).findings
    return next(f.level_dbm for f in findings if (f.victim, f.mechanism) == ("C", "transmitter_im"))


@pytest.mark.parametrize(
    ("filters", "drop_db"),
    [
        ({"A": (fitted("Isolator"),)}, 25 + 0.5),  # B's carrier on its way in, and the product on its way out
        ({"B": (fitted("Isolator"),)}, 0.5),
        ({"C": (fitted("Isolator"),)}, 0),
        ({"A": (fitted("Crystal filter"),)}, 0),
        ({"C": (fitted("Crystal filter"),)}, 5),
        ({"C": (fitted("C2037 3.2 dB"),)}, 3.2),  # the product is on C's own channel
        ({"A": (fitted("Notch cavity", 131.0),)}, 25 + 0.5),
        ({"B": (fitted("Notch cavity", 129.8),)}, 0.5),
    ],
)
def test_a_filter_helps_only_in_the_path_that_it_lies_in(filters, drop_db):
    assert level_at_c() - level_at_c(**filters) == pytest.approx(drop_db)


def test_a_cascade_is_the_sum_of_its_parts():
    cavity = fitted("Bandpass cavity")
    stations = [station(f"R{count}", 130.5, 60, filters=(cavity,) * count) for count in range(3)]
    none, one, two = IsolationMatrices(snapshot(station("T", 130), *stations)).carrier_db[0, 1:]
    assert (one - none, two - one) == pytest.approx((13.7, 13.7), abs=0.1)


def test_a_filter_table_gives_no_rejection_below_its_first_point():
    table = FittedFilter(filter=replace(fitted("C2037 3.2 dB").filter, rejection_db=((150e3, 15), (300e3, 45))))
    assert [filter_loss_db(table, 130_000_000, hz) for hz in (130_000_000, 130_025_000)] == [3.2, 3.2]


def test_a_cavity_passes_its_third_harmonic_but_not_its_second():
    losses_db = [filter_loss_db(fitted("Bandpass cavity"), 130_000_000, n * 130_000_000) for n in (2, 3)]
    assert losses_db == [35, 1]


@pytest.mark.parametrize("notch", [fitted("Notch cavity", 130.1), fitted("Notch cavity")])
def test_a_notch_that_cannot_be_tuned_gets_no_credit_and_the_study_says_so(notch):
    assert filter_loss_db(notch, 130_000_000, 130_100_000) == 0.5
    assert "A's Notch cavity gets no credit" in run_study(snapshot(station("A", 130, filters=(notch,)))).notes[0]


@pytest.mark.parametrize(
    ("parts_a", "parts_b", "isolation_db"),
    [
        ((), (), 0),
        (("Hybrid combiner",), ("Hybrid combiner",), 25),
        (("Hybrid combiner",), (), 3.5),
        (("C2037 3.2 dB",), ("C2037 3.2 dB",), 3.2 + 45),
    ],
)
def test_radios_on_one_antenna_have_only_their_filters_and_combiner_between_them(parts_a, parts_b, isolation_db):
    feed = {"antenna": MAST, "cable": cable("RG-58"), "cable_length_ft": 100}
    a = station("A", 130, filters=tuple(map(fitted, parts_a)), **feed)
    b = station("B", 130.3, filters=tuple(map(fitted, parts_b)), **feed)
    assert IsolationMatrices(snapshot(a, b)).to_transmitter_db[0, 1] == pytest.approx(isolation_db)


def test_a_cable_counts_at_the_frequency_of_the_signal_in_it():
    feed = {"cable": cable("RG-58"), "cable_length_ft": 100}
    matrices = IsolationMatrices(snapshot(station("UHF", 450), station("VHF", 150, 60, **feed)))
    assert matrices.carrier_db[0, 1] - matrices.antenna_db[0, 1] == pytest.approx(10.8)
    assert matrices.noise_db[0, 1] - matrices.antenna_db[1, 0] == pytest.approx(6.1)


@pytest.mark.parametrize(("gain_dbi", "isolation_db"), [(2.15, 40), (5.15, 37), (0, 40)])
def test_gain_above_a_dipoles_comes_off_the_isolation(gain_dbi, isolation_db):
    assert antenna_isolation_db(60, 0, 130.5e6, gain_a_dbi=gain_dbi) == pytest.approx(isolation_db, abs=0.05)


def test_isolation_is_never_negative():
    assert antenna_isolation_db(np.array([0, 0.1, 0.7]), 0, 130e6, gain_a_dbi=9).tolist() == [0, 0, 0]


@pytest.mark.parametrize(("grounds_ft", "vertical_ft"), [((650, 675), 25), ((650, None), 0), ((None, None), 0)])
def test_ground_elevation_counts_only_where_both_antennas_give_one(grounds_ft, vertical_ft):
    a, b = (replace(MAST, name=name, ground_elevation_ft=ft) for name, ft in zip("AB", grounds_ft, strict=True))
    airport = snapshot(station("A", 130, antenna=a), station("B", 131, antenna=replace(b, east_ft=60)))
    assert IsolationMatrices(airport).vertical_ft[0, 1] == vertical_ft


@pytest.mark.parametrize(
    ("figures", "label", "isolation_db"),
    [
        ({"distance_ft": 120}, "Space from A to B, 120 ft as surveyed", 46),
        ({"distance_ft": 120, "isolation_db": 33}, "Measured isolation from A to B", 33),
    ],
)
@pytest.mark.parametrize("east_ft", [60, None])
def test_a_survey_replaces_the_coordinates_and_a_measurement_the_formula(figures, label, isolation_db, east_ft):
    pair = AntennaPair(antenna_a="B", antenna_b="A", **figures)
    airport = snapshot(station("A", 130), station("B", 130.5, east_ft, role="receiver"), pairs=(pair,))
    path = run_study(airport).findings[0].budget[-1]
    assert (path.label, path.value_db) == (label, pytest.approx(-isolation_db, abs=0.05))


@pytest.mark.parametrize(("east_ft", "noted"), [(7, True), (8, False)])
def test_a_finding_says_when_antennas_are_under_one_wavelength_apart(east_ft, noted):
    findings = run_study(snapshot(station("A", 130), station("B", 131, east_ft))).findings
    assert {any("under one wavelength" in note for note in finding.notes) for finding in findings} == {noted}
