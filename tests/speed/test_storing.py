"""The quick ways in which a study is taken, stored and told of give what the plain ones do."""

import json
import math
import subprocess
import sys
import zlib
from dataclasses import replace

import numpy as np
import pytest
from django.db.models import F
from django.utils.translation import gettext_lazy

from analysis.rf.results import Note
from analysis.rf.serial import snapshot_to_json
from analysis.rf.study import run_study
from analysis.studies import packing
from analysis.studies.display.receivers import conflicts_in_brief, lead_and_rest, receiver_lines, rest_sentence
from analysis.studies.services import airport_snapshot, study_airport
from sites.base.api.renderers import QuickJSONRenderer
from sites.base.db import insert_rows
from sites.base.json_codec import from_json, to_json
from sites.base.memory import forget_all
from sites.models import Antenna, RadioType, Transmitter
from tests.needs import SAMPLES
from tests.studies.build import another_airport


@pytest.mark.parametrize(
    "edit",
    [
        lambda: Transmitter.objects.filter(name="A").update(power_w=33),
        lambda: Antenna.objects.update(height_ft=F("height_ft") + 1),
        lambda: RadioType.objects.update(threshold_dbm=F("threshold_dbm") - 1),
    ],
    ids=["station", "antenna", "radio"],
)
def test_a_snapshot_has_todays_stations_even_after_an_edit_that_made_nothing_stale(ex1, edit):
    before = airport_snapshot(ex1)
    assert airport_snapshot(ex1).stations is before.stations
    edit()
    after = airport_snapshot(ex1)
    forget_all()
    assert before != after == airport_snapshot(ex1)


def test_a_station_of_the_same_text_is_read_with_its_own_snapshots_radio(ex1):
    first = airport_snapshot(ex1)
    keener = tuple(replace(one, radio=replace(one.radio, threshold_dbm=-120.0)) for one in first.stations)
    for snapshot in (first, replace(first, stations=keener), first):
        assert packing.unpack_snapshot(packing.pack_snapshot(snapshot)) == snapshot


def test_a_packed_snapshot_is_format_1_compressed(ex1):
    study = study_airport(ex1)
    assert json.loads(zlib.decompress(study.detail.packed_snapshot)) == snapshot_to_json(study.snapshot)


def test_json_takes_notes_and_numpy_floats_and_reads_what_the_standard_library_wrote():
    assert to_json([Note("É", stations=("A",)), np.float64(0.1)]) == '["É",0.1]'.encode()
    assert from_json(json.dumps([-math.inf, "\ud83d"])) == [-math.inf, "\ud83d"]


def test_the_api_still_writes_lazy_text_and_indents_when_asked():
    assert QuickJSONRenderer().render({"a": gettext_lazy("b")}) == b'{"a":"b"}'
    assert QuickJSONRenderer().render({"a": 1}, "application/json; indent=2") == b'{\n  "a": 1\n}'


def test_more_rows_than_one_lot_all_arrive_in_order(ex1):
    columns = ("airport_id", "name", "start_latitude", "start_longitude", "end_latitude", "end_longitude")
    rows = [(ex1.pk, f"{number}\\", number / 7, 0.0, 0.0, 0.0) for number in range(401)]
    ex1.runways.all().delete()
    insert_rows(ex1.runways.model, columns, rows)
    assert list(ex1.runways.order_by("pk").values_list(*columns)) == rows


def test_a_mails_brief_tells_what_all_the_lines_would(ex1):
    snapshot = airport_snapshot(another_airport("MID", stations=40))
    snapshot = replace(snapshot, stations=(replace(snapshot.stations[-1], proposed=True), *snapshot.stations[:-1]))
    result = run_study(snapshot)
    conflicts = tuple(one for one in result.findings if one.severity == "conflict")
    assert conflicts
    assert result.in_doubt
    for findings in (conflicts, ()):
        told = replace(result, findings=findings)
        lead, rest = lead_and_rest(snapshot, receiver_lines(snapshot, told))
        assert conflicts_in_brief(snapshot, told) == (lead, rest_sentence(rest))


def test_afc_study_ends_with_all_its_output_and_its_status():
    def run(*words):
        return subprocess.run([sys.executable, "-m", "afc", "study", *words], capture_output=True, text=True)

    done, refused = run(str(SAMPLES / "example-1.csv"), "--format", "json"), run("no-such.csv")
    assert (done.returncode, json.loads(done.stdout)["verdict"]) == (0, "conflicts")
    assert (refused.returncode, "no-such.csv" in refused.stderr) == (2, True)
