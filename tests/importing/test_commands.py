import json

import pytest

from afc.cli import main
from sites.models import Event
from tests.importing.driving import NEW, stations
from tests.needs import SAMPLES


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "roof.csv"
    path.write_text(NEW)
    return path


def test_import_writes_only_with_apply(ex1, coordinator, table, capsys):
    assert main(["import", str(table), "--airport", "EX1"]) == 0
    assert "Add --apply" in capsys.readouterr().out
    assert len(stations(ex1)) == 3
    assert main(["import", str(table), "--airport", "EX1", "--apply", "--user", "coordinator", "--format", "json"]) == 0
    assert json.loads(capsys.readouterr().out)["counts"]["created"] == 2
    assert len(stations(ex1)) == 5
    assert Event.objects.get(action="import.applied").actor == coordinator


def test_import_exits_2_with_the_causes_and_the_options_that_answer_them(ex1, table, capsys):
    table.write_text(NEW.replace("Alpha Air", "Alpha Air Inc").replace("129.5", "129.501"))
    command = ["import", str(table), "--airport", "EX1", "--apply"]
    assert main(command) == 2
    said = capsys.readouterr().err
    assert "--licensee with one of: 'Alpha Air Inc=Alpha Air'" in said
    assert "Row 3, column “frequency_mhz”" in said
    assert len(stations(ex1)) == 3
    assert main([*command, "--licensee", "Alpha Air Inc=Alpha Air", "--leave-out-bad-rows"]) == 0
    assert list(stations(ex1)) == ["A", "C", "D", "E"]


def test_what_export_writes_imports_with_nothing_to_change(ex1, tmp_path, capsys):
    path = str(tmp_path / "EX1.xlsx")
    assert main(["export", "ex1", "-o", path]) == main(["import", path]) == 0
    assert capsys.readouterr().out.startswith("Nothing to change: 3 stations")


@pytest.mark.parametrize(
    ("words", "cause"),
    [(["export", "QQQQQ"], "No airport on file"), (["import", "absent.csv"], "cannot be read")],
)
def test_bad_input_exits_2_with_its_cause(ex1, capsys, words, cause):
    assert main(words) == 2
    assert cause in capsys.readouterr().err


def test_the_surveyors_sheet_gives_the_worked_example(capsys):
    assert main(["study", str(SAMPLES / "example-1-survey.csv"), "--format", "json"]) == 0
    findings = json.loads(capsys.readouterr().out)["findings"]
    levels = {found["victim"]: found["level_dbm"] for found in findings if found["mechanism"] == "transmitter_im"}
    assert levels == pytest.approx({"C": -91.4, "D": -82.1}, abs=0.2)
