import gzip
import io
import json
import shutil
import threading
from pathlib import Path

import pytest
from django.contrib.auth.models import User
from django.db import connection

from afc.backups.dump import write_backup
from afc.cli import main
from analysis.models import Proposal, Study
from analysis.rf.study import run_study
from analysis.studies.results.storage import load_result
from analysis.upkeep.replay import differences_on_replay
from sites.models import Airport, Licensee, Transmitter
from tests.helpers import client_for

pytestmark = pytest.mark.django_db(transaction=True)
RELEASED = sorted((Path(__file__).parents[1] / "release" / "backups").glob("*.afcbackup"))


@pytest.fixture
def backup(ex1, tmp_path):
    return Path(shutil.copy(RELEASED[-1], tmp_path))


def rewrite(path, change):
    path.write_bytes(gzip.compress(change(gzip.decompress(path.read_bytes()))))


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.stem)
def test_each_releases_backup_opens_and_its_studies_run_again_the_same(path, settings, tmp_path):
    settings.DATA_DIR = tmp_path
    Licensee.objects.create(name="Overwritten")
    assert main(["restore", str(path), "--overwrite"]) == 0
    [replaced] = (tmp_path / "backups").iterdir()
    assert b"Overwritten" in gzip.decompress(replaced.read_bytes())
    assert not Licensee.objects.filter(name="Overwritten").exists()

    proposal = Proposal.objects.get()
    assert (proposal.state, proposal.licensee.name) == ("approved", "Bravo Airways")
    assert sorted(Transmitter.objects.values_list("name", flat=True)) == ["A", "B", "C", "D"]
    conflicts = [finding for finding in load_result(proposal.study).findings if finding.mechanism == "transmitter_im"]
    levels = {finding.victim: round(finding.level_dbm, 1) for finding in conflicts if finding.order == 3}
    assert levels == {"C": -91.4, "D": -82.1}  # §2.3.1 of the guidelines
    # Engine 1.0 did not add up what disturbs a receiver. All that it did find is found again.
    replays = [differences_on_replay(study) for study in Study.objects.all()]
    expected = ("New: combined", "The installation rules")
    assert [[line for line in lines if not line.startswith(expected)] for lines in replays] == [[], []]
    # It also let a default pass a rule, which is the only way in which the rules differ.
    for study in Study.objects.all():
        checks = zip(load_result(study).checks, run_study(study.snapshot).checks, strict=True)
        assert {(was.result, now.result) for was, now in checks if was.result != now.result} == {("pass", "not_stated")}
    page = client_for(User.objects.get(username="coordinator")).get(f"/proposals/{proposal.pk}/")
    assert "Accepted for the café’s trial." in page.text


def test_a_backup_is_of_one_moment_and_holds_up_no_writer(ex1):
    def add_licensee():
        Licensee.objects.create(name=f"Late {Licensee.objects.count()}")
        connection.close()

    class Interrupted(io.BytesIO):
        def write(self, data):
            writer = threading.Thread(target=add_licensee)
            writer.start()
            writer.join()
            return super().write(data)

    file = Interrupted()
    write_backup(file)
    text = gzip.decompress(file.getvalue()).decode()
    assert Licensee.objects.filter(name__startswith="Late ").exists()
    assert "Alpha Air" in text
    assert '"Late ' not in text


def test_restore_refuses_to_overwrite_unless_told_to(backup, capsys):
    assert main(["restore", str(backup)]) == 2
    assert "--overwrite" in capsys.readouterr().err
    assert Transmitter.objects.count() == 3


def wrong_checksum(path):
    whole = path.read_bytes()
    path.write_bytes(whole[:-8] + bytes([whole[-8] ^ 1]) + whole[-7:])


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: path.write_bytes(path.read_bytes()[:-200]), "damaged or cut short"),
        (wrong_checksum, "damaged or cut short"),
        (lambda path: path.write_text("name,frequency_mhz\n"), "not an AFC backup"),
        (lambda path: path.write_text(""), "not an AFC backup"),
        (lambda path: rewrite(path, lambda b: b[: b.rindex(b'{"rows"')]), "Nothing was changed"),
        (lambda path: path.unlink(), "Cannot read"),
        (lambda path: rewrite(path, lambda b: b.replace(b'"format_version":1', b'"format_version":2')), "version 2"),
        (
            lambda path: rewrite(path, lambda b: b.replace(b'"migrations":[', b'"migrations":[["sites","9_x"],')),
            "later",
        ),
    ],
)
def test_a_backup_that_cannot_be_used_is_refused_and_changes_nothing(backup, capsys, spoil, cause):
    Airport.objects.update(name="Renamed since")
    spoil(backup)
    assert main(["restore", str(backup), "--overwrite", "--no-backup"]) == 2
    assert cause in capsys.readouterr().err
    assert Airport.objects.get().name == "Renamed since"


def test_a_backup_replaces_an_older_one_is_private_and_states_its_format(backup):
    assert main(["backup", str(backup)]) == 0
    assert backup.stat().st_mode & 0o777 == 0o600
    header = json.loads(gzip.decompress(backup.read_bytes()).splitlines()[0])
    assert (header["format"], header["format_version"]) == ("afc-backup", 1)


def test_a_backup_replaces_no_other_file(tmp_path, capsys):
    other = tmp_path / "stations.csv"
    other.write_text("precious")
    for target, cause in ((other, "left alone"), (tmp_path, "not a file"), (tmp_path / "no" / "x", "Cannot write")):
        assert main(["backup", str(target)]) == 2
        assert cause in capsys.readouterr().err
    assert other.read_text() == "precious"
    assert list(tmp_path.iterdir()) == [other]
