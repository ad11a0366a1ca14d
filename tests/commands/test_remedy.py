import json

import pytest

from afc.cli import main
from afc.demo.made_up_airport import COLUMNS, rows
from sites.tables.single import read_airport_table
from sites.tables.writer import csv_bytes
from tests.needs import SAMPLES

EXAMPLE = SAMPLES / "example-1.csv"
HEADER = "name,licensee,frequency_mhz,offset_khz,power_w,antenna,east_ft,north_ft,height_ft,status\n"


@pytest.fixture
def afc(capsys):
    def run(*words):
        assert main([*map(str, words)]) == 0
        return capsys.readouterr().out

    return run


@pytest.fixture
def remedied(afc, tmp_path):
    """Runs the command, and holds the plan that it writes against a fresh study of that table."""

    def run(table, *options, number=1):
        source, out = tmp_path / "in.csv", tmp_path / "out.csv"
        source.write_bytes(table)
        found = json.loads(afc("remedy", source, "--write", out, "--plan", number, "--format", "json", *options))
        plan = found["plans"][number - 1]
        findings = json.loads(afc("study", out, "--keep", "all", "--format", "json"))["findings"]
        assert sum(finding["severity"] == "conflict" for finding in findings) == plan["after"]["conflicts"]
        return plan, read_airport_table(out.read_bytes()).records

    return run


def test_the_worked_example_reads_as_instructions(afc):
    text = afc("remedy", EXAMPLE, "--across", "0", "--up", "0")
    assert "clear all 5 conflicts" in text
    assert "Lightest of all.\n  1. Change B" in text and "Lightest that keeps the frequency." in text
    assert "1. Fit a bandpass cavity to A (Alpha Air)." in text
    assert "Paid for by Bravo Airways." in text
    assert "Studied with the plan applied: 0 conflicts" in text


def test_a_station_that_is_just_over_is_told_so_and_left_3_db_to_spare(afc, tmp_path):
    out = tmp_path / "out.csv"
    text = afc("remedy", SAMPLES / "verdicts" / "just-over.csv", "--write", out)
    assert "1 conflict (up to 1.6 dB over)" in text and "short" not in text
    assert "dB to spare." in text
    findings = json.loads(afc("study", out, "--keep", "all", "--format", "json"))["findings"]
    assert all(finding["excess_db"] <= -3 for finding in findings)


@pytest.mark.parametrize("number", [1, 2, 3])
def test_each_plan_of_the_worked_example_writes_a_table_with_no_conflict(remedied, number):
    plan, records = remedied(EXAMPLE.read_bytes(), "--keep-frequency", number=number)
    assert plan["clears"]
    before = read_airport_table(EXAMPLE.read_bytes()).records
    assert [new.channel for new in records] == [old.channel for old in before]
    assert {new.name for old, new in zip(before, records, strict=True) if new != old} == set(plan["changes"])


def test_a_moved_antenna_keeps_its_latitude_and_longitude_form(remedied):
    plan, records = remedied((SAMPLES / "ohare.csv").read_bytes())
    assert plan["clears"] and {"latitude", "longitude"} & set(plan["changes"]["CO-36"])
    assert all(record.east_ft is None for record in records)


def test_a_made_up_proposal_is_cleared(remedied):
    assert remedied(csv_bytes(COLUMNS, (list(row.values()) for row in rows(60, 1, 1))))[0]["clears"]


def test_a_new_frequency_for_a_narrow_channel_is_written_by_its_name(remedied):
    plan, records = remedied(
        f"{HEADER}Old,A,130.4,5,10,,0,0,30,active\nNew,B,130.435,,10,,100,0,30,proposed\n".encode()
    )
    assert plan["clears"] and plan["changes_frequency"]
    assert records[1].channel.spacing_hz == 8333


def test_radios_on_one_antenna_move_together(remedied):
    table = (
        f"{HEADER}Old,A,130.4,,20,,0,0,30,active\n"
        "Left,B,131.0,,5,Mast,50,0,30,proposed\nRight,B,136.9,,5,Mast,,,,proposed\n"
    )
    plan, records = remedied(table.encode())
    assert plan["clears"] and records[1].east_ft == records[2].east_ft != 50


def test_a_table_with_no_proposal_gets_the_measures_that_remove_most(remedied):
    plan, _ = remedied(csv_bytes(COLUMNS, (list(row.values()) for row in rows(30))), "--measures", "2")
    assert len(plan["measures"]) == 2 and all(measure["saves_s_per_hour"] for measure in plan["measures"])


def test_a_table_with_nothing_to_clear_is_written_unchanged(afc, tmp_path):
    source, out = tmp_path / "in.csv", tmp_path / "out.csv"
    source.write_text(f"{HEADER}New,B,130.4,,10,,0,0,30,proposed\n")
    assert afc("remedy", source, "--write", out).startswith("There is no conflict to clear.")
    assert read_airport_table(out.read_bytes()).records == read_airport_table(source.read_bytes()).records


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["missing.csv"], "cannot be read"),
        ([EXAMPLE, "--across", "far"], "--across"),
        ([EXAMPLE, "--fixed", "Z"], "No station is named Z"),
        ([EXAMPLE, "--plan", "4"], "no plan 4"),
        ([EXAMPLE, "--write", "out.xlsx"], "CSV"),
        ([EXAMPLE, "--write", EXAMPLE / "out.csv"], "cannot be written"),
    ],
)
def test_bad_input_exits_2_with_its_cause(words, cause, capsys):
    assert main(["remedy", *map(str, words)]) == 2
    assert cause in capsys.readouterr().err


def test_like_filters_are_one_step_and_lines_fit_a_terminal(afc):
    text = afc("remedy", SAMPLES / "verdicts" / "just-over.csv")
    assert "of them, in cascade" in text and "Fit another" not in text
    assert max(map(len, text.splitlines())) <= 100


def test_the_study_says_when_it_took_the_cautious_isolation(afc):
    table = SAMPLES / "verdicts" / "far-pair.csv"
    assert "3 stations, as if the roof reflects." in afc("study", table, "--set", "isolation_model=cautious")
    assert "3 stations. Engine" in afc("study", table)


def test_a_plan_that_changes_a_networked_channel_says_that_other_airports_are_not_counted(afc, tmp_path):
    table = tmp_path / "in.csv"
    table.write_text(
        f"{HEADER.strip()},network\nA,Alpha,130.400,,10,,0,0,30,existing,\nB,Bravo,130.400,,10,,3000,0,30,proposed,Net\n"
    )
    assert "B is in the network Net, whose stations at other airports" in afc("remedy", table, "--change-networked")
