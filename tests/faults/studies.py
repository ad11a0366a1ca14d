"""Submitting the worked example's station B, and checking what came of it."""

import time

import pytest

from tests.faults.processes import wait_for
from tests.helpers import STATION_B

submitted = []


class Submission:
    def __init__(self, install, fault="B"):
        self.install, self.name = install, f"{fault}-{len(submitted)}"
        submitted.append(self)
        body = {"airport": "EX1", "licensee": "Bravo Airways", "stations": [STATION_B | {"name": self.name}]}
        started = time.monotonic()
        response = install.request("POST", "/api/v1/proposals/", json=body)
        self.answered_in_seconds = time.monotonic() - started
        assert response.status_code == 201, response.text
        self.study_url = response.json()["study"]
        self.study_id, self.proposal_id = (int(response.json()[key].split("/")[-2]) for key in ("study", "url"))

    def attempts(self):
        """The process that ran each."""
        signed = self.install.folder / "data" / self.name
        return [int(pid) for pid in signed.read_text().split()] if signed.exists() else []

    def wait_for_attempt(self, number=1):
        return wait_for(lambda: self.attempts()[number - 1 :], f"attempt {number} at {self.name}")[0]

    def release(self):
        release(self.install, self.name)

    def look(self):
        """The study as a client sees it, which must never be part of a result."""
        study = self.install.get(self.study_url)
        if study["status"] != "done":
            assert not study.get("verdict")
            assert not study.get("findings")
        # One statement, so that it sees one moment.
        [(status, counted, stored)] = self.install.sql(
            "SELECT status, conflict_count + warning_count,"
            " (SELECT count(*) FROM analysis_finding WHERE study_id = s.id)"
            f" FROM analysis_study s WHERE id = {self.study_id}"
        )
        assert stored == (counted if status == "done" else 0)
        return study

    def ending(self):
        def ended():
            study = self.look()
            return study if study["status"] in ("done", "failed") else None

        study = wait_for(ended, f"the study of {self.name} to end")
        assert self.install.sql(f"SELECT id FROM analysis_study WHERE proposal_id = {self.proposal_id}") == [
            (self.study_id,)
        ]
        return study

    def assert_one_right_result(self):
        study = self.ending()
        assert (study["status"], study["verdict"]) == ("done", "conflicts"), study
        mixes = [finding for finding in study["findings"] if finding["mechanism"] == "transmitter_im"]
        conflicts = sorted((f["victim"], f["level_dbm"], f["responsible"]) for f in mixes if f["order"] == 3)
        assert conflicts == [  # §2.3.1 of the guidelines
            ("C", pytest.approx(-91.4, abs=0.06), ["Bravo Airways"]),
            ("D", pytest.approx(-82.1, abs=0.06), ["Bravo Airways"]),
        ]

    def assert_failed(self, reason):
        study = self.ending()
        assert study["status"] == "failed"
        assert reason in study["error"]


def release(install, name):
    (install.folder / "data" / f"{name}.go").touch()
