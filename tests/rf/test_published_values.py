"""Figures from ASRI's guidelines and from published tables."""

from dataclasses import replace

import numpy as np
import pytest

from analysis.rf.isolation import IsolationMatrices, antenna_isolation_db, free_space_loss_db
from analysis.rf.mechanisms.mixing import weight_db
from analysis.rf.paths.losses import cable_loss_db, filter_loss_db
from analysis.rf.study import run_study
from tests.rf.build import cable, example_1, fitted, radio, snapshot, station

MILE_FT = 5280
TUNED_HZ = 130_000_000


def findings_of(airport, mechanism):
    return [finding for finding in run_study(airport, keep=None).findings if finding.mechanism == mechanism]


@pytest.mark.parametrize(
    ("victim", "sources", "frequency_hz", "level_dbm", "shortfall_db"),
    [("C", (("A", 2), ("B", -1)), 129_800_000, -91.4, 9.6), ("D", (("B", 2), ("A", -1)), 131_600_000, -82.1, 18.9)],
)
def test_the_worked_example_of_2_3_1(victim, sources, frequency_hz, level_dbm, shortfall_db):
    [finding] = [finding for finding in findings_of(example_1(), "transmitter_im") if finding.victim == victim]
    assert (finding.sources, finding.frequency_hz, finding.order) == (sources, frequency_hz, 3)
    assert (finding.level_dbm, finding.shortfall_db) == pytest.approx((level_dbm, shortfall_db), abs=0.05)
    assert (finding.severity, finding.limit_dbm, finding.probability) == ("conflict", -101, 0.0025)
    assert (finding.host, finding.responsible) == (sources[0][0], ("Bravo Airways",))


def test_the_worked_example_has_no_receiver_im_and_leaves_b_32_db_short_on_noise():
    assert findings_of(example_1(), "receiver_im") == []
    [noise] = [finding for finding in findings_of(example_1(), "transmitter_noise") if finding.victim == "B"]
    assert (noise.shortfall_db, noise.severity) == (pytest.approx(32.0, abs=0.05), "conflict")


def test_a_budget_stops_where_2_3_1_does_at_minus_27_dbm_from_a():
    [finding] = [finding for finding in findings_of(example_1(), "transmitter_im") if finding.victim == "C"]
    assert [(term.label, round(term.value_db), term.subtotal) for term in finding.budget] == [
        ("A's carrier, 20 W", 43, ""),
        ("A's IM attenuation", -60, ""),
        ("Isolation that the IM attenuation test includes", 30, ""),
        ("Space from B to A, 60 ft", -40, "Product leaving A"),
        ("Space from A to C, 1,000 ft", -64, ""),
    ]
    assert not any(term.assumed for term in finding.budget)


def test_the_products_of_2_1_1_reach_receivers_on_their_frequencies():
    orders = {130.2: 3, 130.8: 3, 130.0: 5, 131.0: 5, 129.8: 7, 131.2: 7}
    receivers = [station(str(mhz), mhz, 0, 30, role="receiver") for mhz in [*orders, 130.3, 129.6]]
    airport = snapshot(station("F1", 130.4, 0, 0), station("F2", 130.6, 10, 0), *receivers)
    assert {float(finding.victim): finding.order for finding in findings_of(airport, "transmitter_im")} == orders


@pytest.mark.parametrize(
    ("distance_ft", "loss_db"),
    [(15, 28), (30, 34), (60, 40), (120, 46), (240, 52), (480, 58), (200 * MILE_FT, 125), (400 * MILE_FT, 131)],
)
def test_the_path_losses_of_2_2_1_and_2_2_5(distance_ft, loss_db):
    assert free_space_loss_db(distance_ft, 130e6) == pytest.approx(loss_db, abs=0.2)


def test_20_w_at_60_ft_presents_3_dbm():
    airport = snapshot(station("A", 130, power_w=20), station("B", 131, 60, role="receiver"))
    assert findings_of(airport, "blocking")[0].level_dbm == pytest.approx(3, abs=0.05)


@pytest.mark.parametrize(
    ("horizontal_ft", "vertical_ft", "isolation_db"),
    [(60, 0, 40.0), (0, 25, 45.0), (0, -25, 45.0), (60, 25, 42.7), (25, 25, 43.5), (1000, 0, 64.4)],
)
def test_the_isolation_of_two_antennas_at_130_mhz(horizontal_ft, vertical_ft, isolation_db):
    assert antenna_isolation_db(horizontal_ft, vertical_ft, 130e6) == pytest.approx(isolation_db, abs=0.05)
    airport = snapshot(station("A", 130, 0, 0, 50), station("B", 131, 0, horizontal_ft, 50 + vertical_ft))
    assert IsolationMatrices(airport).antenna_db[0, 1] == pytest.approx(isolation_db, abs=0.05)


def test_an_allowance_of_10_db_gives_the_30_db_of_1_6():
    assert antenna_isolation_db(60, 0, 130e6, allowance_db=10) == pytest.approx(30, abs=0.05)


def test_1_6s_required_isolation_at_100_w():
    receivers = [station(f"R{mhz}", mhz, 60, role="receiver") for mhz in (130.2, 131, 132, 133, 135)]
    matrices = IsolationMatrices(snapshot(station("T", 130, power_w=100), *receivers))
    assert matrices.required_noise_db[0, 1:] == pytest.approx([79, 79, 76, 75, 71])
    assert matrices.required_carrier_db[0, [1, 2, 3, 5]] == pytest.approx([72, 72, 72, 69])
    assert matrices.required_db[0, 1] - matrices.available_db[0, 1] == pytest.approx(79 - 40, abs=0.05)
    assert np.isnan(matrices.required_db[1:]).all()


def test_a_shortfall_is_1_6s_required_isolation_less_what_there_is():
    airport = snapshot(station("T", 130, power_w=100), station("R", 130.2, 60, role="receiver"))
    assert findings_of(airport, "transmitter_noise")[0].shortfall_db == pytest.approx(79 - 40, abs=0.05)
    assert findings_of(airport, "blocking")[0].shortfall_db == pytest.approx(72 - 40, abs=0.05)


def test_tones_of_minus_20_dbm_on_an_intercept_of_10_dbm_give_minus_80_and_three_give_6_db_more():
    # 0.1 W is 20 dBm, and 60 ft takes 40 dB.
    spots = {130.1: (60, 0), 130.2: (0, 60), 130.3: (-60, 0)}
    tones = [station(str(mhz), mhz, *spot, power_w=0.1, role="transmitter") for mhz, spot in spots.items()]
    receiver = station("R", 130, role="receiver", radio=replace(radio(), iip3_dbm=10))
    third = [finding for finding in findings_of(snapshot(receiver, *tones), "receiver_im") if finding.order == 3]
    assert {len(f.sources): f.level_dbm for f in third} == pytest.approx({2: -80, 3: -74}, abs=0.1)


@pytest.mark.parametrize(
    ("coefficients", "expected_db"),
    [((2, -1), 0), ((3, -2), 0), ((1, 1, -1), 6.0), ((3, -1, -1), 6.0), ((2, 1, -2), 9.5)],
)
def test_the_weights_of_the_products(coefficients, expected_db):
    assert weight_db(coefficients) == pytest.approx(expected_db, abs=0.05)


@pytest.mark.parametrize(
    ("name", "offset_khz", "loss_db"),
    [
        *(
            ("C2037 3.2 dB", khz, db)
            for khz, db in [(0, 3.2), (25, 3.2), (150, 15), (-300, 45), (1300, 79), (5000, 79)]
        ),
        *(("C2037 1.7 dB", khz, db) for khz, db in [(0, 1.7), (250, 15), (650, 45)]),
        *(("Bandpass cavity", khz, db) for khz, db in [(0, 1), (500, 13.7), (5000, 33.2), (20_000, 35)]),
    ],
)
def test_the_cavities_of_1_6_and_2_2_2(name, offset_khz, loss_db):
    assert filter_loss_db(fitted(name), TUNED_HZ, TUNED_HZ + 1000 * offset_khz) == pytest.approx(loss_db, abs=0.15)


def test_a_notch_gives_25_db_on_one_frequency_200_khz_away():
    notch = fitted("Notch cavity", 130.2)
    assert [filter_loss_db(notch, TUNED_HZ, hz) for hz in (130_200_000, TUNED_HZ, 131_000_000)] == [25, 0.5, 0.5]


@pytest.mark.parametrize(
    ("name", "at_150_db", "at_450_db"),
    [
        *[("LMR-400", 1.5, 2.7), ("LMR-600", 1.0, 1.7), ("LDF4-50A", 0.84, 1.57), ("LDF5-50A", 0.44, 0.79)],
        *[("RG-213", 2.7, 5.0), ("RG-393", 2.6, 4.75), ("RG-58", 6.1, 10.8)],
    ],
)
def test_the_published_cable_losses(name, at_150_db, at_450_db):
    assert [cable_loss_db(cable(name), 100, hz) for hz in (150e6, 450e6)] == pytest.approx([at_150_db, at_450_db])
