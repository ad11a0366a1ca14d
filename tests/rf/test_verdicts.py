"""Sample tables whose right verdicts are known, and the model against its two outside calculations."""

import csv
from ast import literal_eval
from dataclasses import replace

import numpy as np
import pytest

from analysis.rf.inputs import Criteria
from analysis.rf.isolation import antenna_isolation_db
from analysis.rf.study import run_study
from analysis.studies.from_file import snapshot_of_table
from sites.tables.single import read_airport_table
from tests.needs import SAMPLES, public_file
from tests.rf.build import radio, snapshot, station


def table(name):
    return snapshot_of_table(read_airport_table((SAMPLES / name).read_bytes()))


def study(name):
    return run_study(table(f"verdicts/{name}.csv"))


def seconds(result):
    return {receiver.station: receiver.disturbed_s_per_hour for receiver in result.receivers}


def conflicts(result):
    return [finding for finding in result.findings if finding.severity == "conflict"]


def simulated(name):
    with (SAMPLES / "simulated" / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_noise_near_the_limit_is_a_warning_past_the_colocation_distance():
    result = study("noise-at-201-ft")
    [noise] = [finding for finding in result.findings if finding.mechanism == "transmitter_noise"]
    assert (result.verdict, noise.excess_db) == ("warnings", pytest.approx(-5.4, abs=0.05))


def test_two_continuous_sources_disturb_all_the_time():
    result = study("two-continuous-sources")
    assert (result.verdict, seconds(result)) == ("conflicts", {"Victim": 3600})


def test_a_roof_of_rare_products_is_one_combined_conflict():
    result = study("three-signal-roof")
    assert [(finding.mechanism, finding.victim) for finding in conflicts(result)] == [("combined", "Victim")]
    assert (result.verdict, seconds(result)) == ("conflicts", {"Victim": pytest.approx(10, rel=0.2)})


def test_a_product_of_broadcasters_one_channel_off_disturbs_all_the_time():
    result = study("fm-one-channel-off")
    assert (result.verdict, seconds(result)["Tower"]) == ("conflicts", 3600)
    assert result.findings[0].excess_db == pytest.approx(10, abs=1.5)


def test_a_product_of_data_links_one_channel_off_is_a_conflict():
    result = study("vdl-one-channel-off")
    assert (result.verdict, result.findings[0].excess_db) == ("conflicts", pytest.approx(17, abs=1.5))


def test_a_far_pair_is_a_conflict_only_when_cautious():
    airport = table("verdicts/far-pair.csv")
    result, cautious = run_study(airport), run_study(replace(airport, criteria=Criteria(isolation_model="cautious")))
    assert (result.verdict, result.in_doubt, cautious.verdict) == ("warnings", ("C",), "conflicts")
    assert cautious.findings[0].excess_db >= 10  # where NEC-2 puts it


def test_two_ramp_radios_do_not_disturb_each_other():
    result = study("two-ramp-radios")
    assert (result.verdict, set(seconds(result).values())) == ("warnings", {0})


def test_noise_just_over_is_said_to_be_so():
    [noise] = [finding for finding in conflicts(study("just-over")) if finding.mechanism == "transmitter_noise"]
    assert (noise.excess_db, noise.shortfall_db) == pytest.approx((1.6, 29.6), abs=0.05)


def test_the_worked_examples_times():
    result = run_study(table("example-1.csv"))
    assert seconds(result) == pytest.approx({"A": 180, "B": 180, "C": 9, "D": 9}, abs=0.01)
    at_a = {finding.mechanism: finding.severity for finding in result.findings if finding.victim == "A"}
    assert at_a == dict.fromkeys(["transmitter_noise", "blocking", "cross_modulation"], "warning") | {
        "combined": "conflict"
    }


def test_fort_lauderdales_broadcasters_make_no_conflict_in_their_transmitters():
    airport = snapshot_of_table(read_airport_table(public_file("fort-lauderdale.csv").read_bytes()))
    broadcasters = {one.name for one in airport.stations if one.service == "broadcast"}
    made = [finding for finding in run_study(airport, keep=None).findings if finding.host in broadcasters]
    assert {finding.severity for finding in made} == {"warning"}
    assert len(made) == len({finding.victim for finding in made})


@pytest.mark.parametrize(
    ("coverage", "limit_dbm"),
    [("ramp", -80.1), ("helicopter", -90.1), ("low", -98.1), ("medium", -101), ("high", -101), ("", -101)],
)
def test_a_receivers_limit_follows_its_coverage(coverage, limit_dbm):
    [receiver] = run_study(snapshot(station("R", 130, coverage=coverage))).receivers
    assert (receiver.limit_dbm, receiver.raised_db) == pytest.approx((limit_dbm, limit_dbm + 101), abs=0.05)


@pytest.mark.parametrize(
    ("across_ft", "up_ft", "expected_db"),
    [(60, 0, (40, 30)), (0, 25, (45, 44.4)), (60, 25, (42.7, 33.6)), (200, 0, (50.4, 40.1)), (1000, 0, (64.4, 57.2))],
)
def test_both_models_isolation(across_ft, up_ft, expected_db):
    found_db = [antenna_isolation_db(across_ft, up_ft, 130e6, model=model) for model in ("guidelines", "cautious")]
    assert found_db == pytest.approx(expected_db, abs=0.06)


def errors_against_nec_db(model):
    """How much too hopeful a model is, from one wavelength on. NEC-2's roof is endless, so it counts to 500 ft."""
    columns = "horizontal_ft", "vertical_ft", "f_mhz", "nec_matched_db"
    rows = [
        row for row in simulated("nec-isolation.csv") if row["environment"] != "roof" or float(row[columns[0]]) <= 500
    ]
    across_ft, up_ft, mhz, nec_db = np.array([[float(row[column]) for column in columns] for row in rows]).T
    errors_db = antenna_isolation_db(across_ft, up_ft, mhz * 1e6, model=model) - nec_db
    return errors_db[np.hypot(across_ft, up_ft) >= 983.57 / mhz]


def test_the_guidelines_are_often_too_hopeful_against_nec_and_the_cautious_model_hardly_ever():
    guidelines_db, cautious_db = errors_against_nec_db("guidelines"), errors_against_nec_db("cautious")
    assert (guidelines_db > 3).mean() == pytest.approx(0.57, abs=0.02)
    assert guidelines_db.max() == pytest.approx(10.8, abs=0.1)
    assert (cautious_db > 3).mean() < 0.0015
    assert cautious_db.mean() == pytest.approx(-4.8, abs=0.1)


def share_db(signals, coefficients, spacing_hz, offset_hz):
    """A transmitter product's level so far off a receiver's channel, against that of unmodulated carriers on it."""
    carriers_hz = 130_000_000, 131_700_000, 134_400_000
    product_hz = sum(k * hz for k, hz in zip(coefficients, carriers_hz, strict=False))

    def level_dbm(emissions, offset_hz):
        sources = [
            station(f"T{n}", carriers_hz[n] / 1e6, 20 * n, role="transmitter", emission=emissions[n])
            for n in range(len(coefficients))
        ]
        victim = station("V", (product_hz + offset_hz) / 1e6, 0, 100, role="receiver", radio=radio())
        airport = snapshot(*sources, replace(victim, spacing_hz=spacing_hz), criteria=Criteria(margin_db=60))
        wanted = {(one.name, k) for one, k in zip(sources, coefficients, strict=False)}
        found = (f for f in run_study(airport, keep=None).findings if f.mechanism == "transmitter_im")
        return next((f.level_dbm for f in found if set(f.sources) == wanted), -np.inf)

    emissions = ["vdl2" if signals == "vdl2" else "fm_broadcast"] * 3
    if signals.startswith("voice+"):
        emissions[0] = "voice"
    return level_dbm(emissions, offset_hz) - level_dbm(["voice"] * 3, 0)


@pytest.mark.parametrize(
    "signals", ["vdl2", "fm 19 kHz rms", "fm 32 kHz rms", "voice+fm 19 kHz rms", "voice+fm 32 kHz rms"]
)
def test_a_wide_product_is_at_most_3_db_under_its_simulation(signals):
    rows = [row for row in simulated("product-width.csv") if row["signals"] == signals]
    rows = [row for row in rows if float(row["filter_db_re_cw"]) > -30 and len(literal_eval(row["coefficients"])) > 1]
    assert rows
    for row in rows:
        spacing_hz = 25_000 if row["receiver_khz"] == "25" else 8333
        found_db = share_db(
            signals, literal_eval(row["coefficients"]), spacing_hz, round(float(row["offset_khz"]) * 1e3)
        )
        assert found_db >= float(row["filter_db_re_cw"]) - float(row["total_db_re_cw"]) - 3, row
