import csv
import io
import json
import subprocess
import sys

import pytest
from pypdf import PdfReader

from afc.cli import main
from tests.needs import SAMPLES

EXAMPLE = SAMPLES / "example-1.csv"


@pytest.fixture
def study(capsys):
    def run(*words):
        assert main(["study", *map(str, words)]) == 0
        return capsys.readouterr().out

    return run


def test_the_worked_example_reads_as_the_guidelines_work_it(study):
    text = " ".join(study(EXAMPLE).split())
    assert text.startswith("This proposal does not pass: it would disturb A, D and C")
    first, _, findings = text.partition("Conflicts, worst first")
    assert "Dune Regional's crews would be talked over for about 9 seconds in a busy hour" in first
    assert "dBm" not in first
    assert "intermodulation" not in first
    for expected in ("2×A − B: -91.4 dBm", "9.6 dB over", "2×B − A: -82.1 dBm", "18.9 dB over", "4.0 dB over"):
        assert expected in findings
    assert text.count("Responsible: Bravo Airways.") >= 3


def test_the_json_has_its_public_names(study):
    result = json.loads(study(EXAMPLE, "--format", "json"))
    assert (result["verdict"], result["complete"]) == ("conflicts", True)
    station = {"name": "A", "frequency_hz": 130_400_000, "power_w": 20, "height_ft": 30, "latitude": None}
    assert station.items() <= result["stations"][0].items()
    finding = {
        "mechanism": "transmitter_im",
        "severity": "conflict",
        "victim": "C",
        "sources": [{"station": "A", "coefficient": 2}, {"station": "B", "coefficient": -1}],
        "order": 3,
        "frequency_hz": 129_800_000,
        "level_dbm": pytest.approx(-91.42, abs=0.01),
        "limit_dbm": -101.0,
        "shortfall_db": pytest.approx(9.58, abs=0.01),
        "probability": pytest.approx(0.0025),
        "responsible": ["Bravo Airways"],
    }
    (at_c,) = (found for found in result["findings"] if found["victim"] == "C" and found["severity"] == "conflict")
    assert {name: at_c[name] for name in finding} == finding
    assert ("antenna-spacing", "B", "pass") in [(c["rule"], c["station"], c["result"]) for c in result["checks"]]


def test_the_csv_has_a_row_for_each_finding(study):
    rows = list(csv.DictReader(io.StringIO(study(SAMPLES / "ohare.csv", "--format", "csv"))))
    findings = json.loads(study(SAMPLES / "ohare.csv", "--format", "json"))["findings"]
    assert [row["victim"] for row in rows] == [finding["victim"] for finding in findings] != []


def test_a_whole_airport_fits_a_screen_or_two_and_says_what_it_leaves_out(study, tmp_path):
    table = tmp_path / "ohare.csv"
    table.write_text((SAMPLES / "ohare.csv").read_text().replace("proposed", "active"))
    text = study(table, "--keep", "1")
    assert "Studied: all 56 stations at KORD." in text
    assert "--format csv lists them" in " ".join(text.split())
    assert "--keep all" in " ".join(text.split())
    assert len(text.splitlines()) < 100


def test_the_report_is_written_beside_the_summary(study, tmp_path):
    assert "does not pass" in study(EXAMPLE, "--pdf", tmp_path / "out.pdf")
    assert "Bravo Airways" in PdfReader(tmp_path / "out.pdf").pages[0].extract_text()


def test_bad_input_exits_2_with_its_cause(capsys, tmp_path):
    table = tmp_path / "bad.csv"
    table.write_text(EXAMPLE.read_text().replace("131.000", "124.174"))
    assert main(["study", str(table)]) == 2
    out, error = capsys.readouterr()
    assert out == ""
    assert "124.175" in error


@pytest.mark.parametrize("keep", ["0", "-1", "some"])
def test_keep_takes_a_count_or_all(capsys, keep):
    with pytest.raises(SystemExit, match="2"):
        main(["study", str(EXAMPLE), f"--keep={keep}"])
    assert "--keep" in capsys.readouterr().err


def test_it_loads_no_django_and_nothing_else_that_is_slow_to_load():
    script = f"""
import sys
before = set(sys.modules)
import afc.cli, airportsdata
del airportsdata.load  # the example names no airport
afc.cli.main(['study', {str(EXAMPLE)!r}])
print(*set(sys.modules) - before)
"""
    output = subprocess.check_output([sys.executable, "-c", script], cwd=SAMPLES.parents[1], text=True)
    loaded = set(output.splitlines()[-1].split())
    packages = {name.partition(".")[0] for name in loaded} - sys.stdlib_module_names
    assert packages <= {"afc", "analysis", "sites", "numpy", "airportsdata", "geographiclib"}
    assert "numpy.ma" not in loaded


def test_a_criterion_can_be_set(study):
    settings = ("--set", "allowance_db=3 dB", "--set", "protected_mhz=121.5, 243")
    findings = json.loads(study(EXAMPLE, "--format", "json", *settings))["findings"]
    product = next(one for one in findings if (one["victim"], one["mechanism"]) == ("C", "transmitter_im"))
    assert product["level_dbm"] == pytest.approx(-91.4 + 2 * 3, abs=0.1)  # §2.3.1, over two paths between antennas


@pytest.mark.parametrize("command", ["study", "remedy"])
@pytest.mark.parametrize(
    ("settings", "cause"),
    [(["margin_db"], "CRITERION=VALUE"), (["margin=3"], "margin_db"), (["margin_db=99"], "margin_db: It must be from"),
     (["isolation_model=bold"], "cautious"), (["margin_db=1", "margin_db=2"], "twice")],
)  # fmt: skip
def test_a_bad_criterion_is_refused_by_name(command, settings, cause, capsys):
    assert main([command, str(EXAMPLE), *(f"--set={one}" for one in settings)]) != 0
    assert cause in capsys.readouterr().err
