import csv
import json

import pytest

from afc.cli import main

HEADER = "name,licensee,frequency_mhz,power_w,east_ft,north_ft,height_ft,status\n"
OLD = "Old,Alpha,130.400,50,0,0,30,active\n"
NEW = "N1,Bravo,,10,61,0,30,proposed\nN2,Bravo,131.000,10,300,0,30,Proposed\nN3,Bravo,,10,310,0,30,proposed\n"


@pytest.fixture
def plan(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("analysis.rf.roof_planning.planner._LAYOUT_WORK_A_STATION", 1)
    monkeypatch.setattr("analysis.rf.roof_planning.planner._FITTING_WORK", 1)

    def run(text, *words):
        (tmp_path / "in.csv").write_text(text, encoding="utf-8")
        return main(["plan", str(tmp_path / "in.csv"), *map(str, words)]), *capsys.readouterr()

    return run


@pytest.mark.parametrize("settings", [(), ("--set", "isolation_model=cautious")])
def test_the_written_table_is_whole_and_a_study_of_it_has_no_conflict(plan, tmp_path, capsys, settings):
    out = tmp_path / "out.csv"
    status, text, _ = plan(HEADER + OLD + NEW, "--write", out, *settings)
    assert status == 0 and "places all 3 stations with no conflict" in text
    old, first, kept, moved = csv.DictReader(out.read_text(encoding="utf-8-sig").splitlines())
    assert bool(old["filters"]) == ("Old (Alpha): " in text) == bool(settings)
    assert (first["east_ft"], kept["frequency_mhz"]) == ("61", "131.000")
    assert len({row["frequency_mhz"] for row in (old, first, kept, moved)} - {""}) == 4
    assert main(["study", str(out), "--format", "json", *settings]) == 0
    study = json.loads(capsys.readouterr().out)
    assert study["verdict"] != "conflicts"
    assert {one["result"] for one in study["checks"] if one["rule"] == "antenna-spacing"} == {"pass"}


def test_json_says_what_limits_a_plan(plan):
    status, text, _ = plan(HEADER + OLD + NEW, "--format", "json", "--pin", "N2", "--pin", "N3")
    assert status == 0 and not json.loads(text)["whole"] and "spacing" in json.loads(text)["limits"][0]


@pytest.mark.parametrize(
    ("rows", "words", "refusal"),
    [
        (OLD, (), "nothing to plan"),
        (OLD.replace("130.400", "") + NEW, (), "Row 2"),
        ("".join(f"N{n},B,,10,{70 * n},0,30,proposed\n" for n in range(31)), (), "at most 30"),
        (OLD + NEW, ("--pin", "Old"), "No proposed station is named Old"),
        (OLD + NEW, ("--spare", "nan"), "from 0 to 10"),
    ],
    ids=range(5),
)
def test_bad_input_is_refused(plan, rows, words, refusal):
    status, _, errors = plan(HEADER + rows, *words)
    assert status == 2 and refusal in errors
