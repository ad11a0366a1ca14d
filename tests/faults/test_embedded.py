"""`afc serve` with nothing set: SQLite, and workers in a process of its own."""

import os
import re
import signal
import subprocess

import pytest

from tests.faults.processes import wait_for
from tests.faults.studies import Submission, release

pytestmark = pytest.mark.processes


@pytest.fixture(scope="module")
def embedded(faulty_install):
    install = faulty_install()
    install.serve()
    return install


@pytest.fixture
def server(embedded):
    server = embedded.processes[0]
    if not server.running:
        server.start()
        embedded.wait_until_serving(server)
    return server


def is_alive(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True).stdout.strip()
    return bool(state) and not state.startswith("Z")


def workers_of(install, server):
    """The id of the server's other process, by the sign of life that it stores."""

    def found():
        pids = (int(name.rpartition(":")[2]) for (name,) in install.sql("SELECT name FROM sites_worker"))
        return next((pid for pid in pids if is_alive(pid) and os.getpgid(pid) == server.popen.pid), None)

    return wait_for(found, "the workers' sign of life")


def test_a_proposal_is_studied(embedded, server):
    embedded.wait_until_ready()
    Submission(embedded).assert_one_right_result()


def test_a_second_server_on_the_port_is_refused_by_name(embedded, server):
    refusal = embedded.run("afc", "serve", "--port", embedded.port, status=2)
    assert f"Port {embedded.port} is in use" in refusal.stderr


def test_a_running_server_is_not_restored_over(embedded, server):
    wait_for(lambda: embedded.sql("SELECT 1 FROM sites_worker"), "its sign of life")
    embedded.run("afc", "backup", "now.afcbackup")
    assert "Stop it first" in embedded.run("afc", "restore", "now.afcbackup", "--overwrite", status=2).stderr


def test_killing_the_server_in_mid_study_loses_nothing(embedded, server):
    computing = Submission(embedded, "PAUSE")
    computing.wait_for_attempt()
    half_written = Submission(embedded, "HALF")
    half_written.wait_for_attempt()
    server.kill()
    assert embedded.sql(f"SELECT count(*) FROM analysis_finding WHERE study_id = {half_written.study_id}") == [(0,)]

    computing.release()
    half_written.release()
    server.start()
    embedded.wait_until_serving(server)
    for submission in (computing, half_written):
        submission.assert_one_right_result()
        assert len(submission.attempts()) == 2


def test_stopping_the_server_hands_its_study_back_at_no_cost(embedded, server):
    submission = Submission(embedded, "PAUSE")
    submission.wait_for_attempt()
    workers = workers_of(embedded, server)
    assert server.stop(signal.SIGTERM) == 0
    assert "Traceback" not in server.output
    row = f"SELECT status, attempts FROM analysis_study WHERE id = {submission.study_id}"
    assert embedded.sql(row) == [("queued", 0)]
    assert embedded.sql(f"SELECT name FROM sites_worker WHERE name LIKE '%:{workers}'") == []
    assert not is_alive(workers)

    submission.release()
    server.start()
    embedded.wait_until_serving(server)
    submission.assert_one_right_result()


def test_workers_that_are_killed_are_started_again_and_lose_nothing(embedded, server):
    submission = Submission(embedded, "PAUSE")
    submission.wait_for_attempt()
    os.kill(workers_of(embedded, server), signal.SIGKILL)
    meanwhile = Submission(embedded)
    submission.release()
    for one in (submission, meanwhile):
        one.assert_one_right_result()
    assert len(submission.attempts()) == 2
    assert "The workers' process ended with status -9. It is being started again." in server.output


def test_workers_do_not_outlive_a_server_that_is_killed(embedded, server):
    submission = Submission(embedded, "PAUSE")
    submission.wait_for_attempt()
    workers = workers_of(embedded, server)
    server.popen.kill()
    server.popen.wait()
    wait_for(lambda: not is_alive(workers), "the workers to stop")
    assert embedded.sql(f"SELECT status FROM analysis_study WHERE id = {submission.study_id}") == [("queued",)]
    submission.release()


def test_studies_that_crash_or_overrun_fail_with_the_reason_and_hold_up_no_other(faulty_install):
    install = faulty_install(AFC_JOB_SECONDS="5")
    server = install.serve()
    Submission(install, "RAISE").assert_failed("internal error (ZeroDivisionError)")
    # More than there are workers, and most of them deaf to the deadline.
    overrunning = [Submission(install, fault) for fault in ("STUCK", "STUCK", "STUCK", "SLOW")]
    Submission(install).assert_one_right_result()
    for submission in overrunning:
        submission.assert_failed("past the limit of 5 seconds")
        assert len(submission.attempts()) == 1
    assert server.stop(signal.SIGINT) == 0


def test_a_proposal_does_not_wait_for_a_round_of_all_airports(faulty_install):
    held = ["PAUSE-A", "PAUSE-B", "PAUSE-C", "PAUSE-D"]
    install = faulty_install(*held, AFC_QUIET_SECONDS="600")
    install.serve()
    started = install.request("POST", "/api/v1/study-rounds/").json()
    assert (started["status"], started["airport_count"]) == ("running", 5)
    wait_for(lambda: list((install.folder / "data").glob("PAUSE-*")), "the round to reach a held airport")

    Submission(install).assert_one_right_result()
    assert install.get(started["url"])["finished_count"] <= 1

    for code in held:
        release(install, code)
    wait_for(lambda: install.get(started["url"])["status"] == "done", "the round to end")
    done = "SELECT count(*), count(DISTINCT airport_id) FROM analysis_study WHERE lane = 'batch' AND status = 'done'"
    assert install.sql(done) == [(5, 5)]


def test_restudy_does_the_work_itself_when_no_server_runs(faulty_install):
    install = faulty_install("RAISE-A", "EX2", AFC_QUIET_SECONDS="600")
    assert install.run("afc", "restudy").stdout.splitlines() == [
        "RAISE-A failed: AFC met an internal error (ZeroDivisionError). The server's log has the details.",
        "Studied 3 airports; 1 failed.",
    ]


def test_a_new_install_prints_the_link_that_makes_its_administrator_and_keeps_it_out_of_the_log(new_install):
    install = new_install(AFC_LOG_LEVEL="INFO")
    server = install.serve()
    link, secret = re.search(rf"({install.url}/setup/(\w+)/)", server.output).groups()
    page = install.request("GET", link)
    assert "Make the administrator" in page.text
    logged = f"[{page.headers['X-Request-ID']}] afc.request: 127.0.0.1 GET /setup/***/ 200"
    assert logged in server.output
    assert server.output.count(secret) == 1
