"""The server on its own PostgreSQL and Redis, started with docker-compose.yml's commands."""

import os
import signal
import socket

import pytest
from celery import Celery

from tests.faults import compose
from tests.faults.processes import wait_for
from tests.faults.services import postgres_folder
from tests.faults.studies import Submission, release

pytestmark = pytest.mark.processes
HELD_AIRPORTS = [f"PAUSE-{letter}" for letter in "ABCDEF"]


@pytest.fixture(scope="module")
def stack(faulty_install, postgres, redis):
    services = {"DATABASE_URL": postgres.new_database("faults"), "REDIS_URL": redis.url}
    install = faulty_install(*HELD_AIRPORTS, **services, AFC_QUIET_SECONDS="3600")
    assert "up to date" in install.run(*compose.command("migrate")).stdout
    install.web = install.start(*compose.command("web", install.port))
    install.worker = install.start(*compose.command("worker"), "--concurrency", 2)
    install.wait_until_serving(install.web)
    return install


@pytest.fixture
def install(stack, postgres, redis):
    """The whole stack running, whatever the last test did to it."""
    postgres.ensure_running()
    redis.ensure_running()
    if not stack.worker.running:
        stack.worker.start()
    stack.wait_until_ready()
    return stack


def readiness(install):
    response = install.request("GET", "/readyz")
    assert response.status_code == (200 if response.json()["status"] == "ok" else 503)
    return response.json()


def test_a_proposal_is_studied_by_a_worker_process(install):
    submission = Submission(install)
    submission.assert_one_right_result()
    assert [os.getpgid(pid) for pid in submission.attempts()] == [install.worker.popen.pid]


def test_the_compose_files_health_checks_pass(install, postgres, redis):
    path = f"{install.environment['PATH']}{os.pathsep}{postgres_folder()}"
    ports = {"postgres": postgres.port, "redis": redis.port, "web": install.port, "worker": None}
    for service, port in ports.items():
        install.run(*compose.health_check(service, port), PATH=path, HOSTNAME=socket.gethostname())


def test_a_body_over_the_limit_is_refused_before_it_is_sent(install):
    head = "POST /api/v1/proposals/ HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Length: 3000000\r\n\r\n"
    with socket.create_connection(("127.0.0.1", install.port), timeout=30) as connection:
        connection.sendall(head.encode())
        assert connection.recv(100).startswith(b"HTTP/1.1 413")


def test_killing_a_workers_child_loses_nothing(install):
    submissions = [Submission(install, "PAUSE"), Submission(install, "HALF")]
    children = [submission.wait_for_attempt() for submission in submissions]
    for submission, child in zip(submissions, children, strict=True):
        assert submission.look()["status"] == "running"
        os.kill(child, signal.SIGKILL)
        submission.release()
    for submission in submissions:
        submission.assert_one_right_result()
        assert len(submission.attempts()) == 2


def test_a_message_delivered_twice_gives_one_result(install, redis):
    submission = Submission(install, "PAUSE")
    submission.wait_for_attempt()

    def deliver_again():
        with Celery(broker=redis.url, set_as_current=False, fixups=[]) as app:
            app.send_task("afc.run_job", ("analysis.Study", submission.study_id), queue="interactive")
        Submission(install).assert_one_right_result()  # queued behind it, so it has been taken

    deliver_again()
    submission.release()
    submission.assert_one_right_result()
    deliver_again()
    submission.assert_one_right_result()
    assert len(submission.attempts()) == 1


def test_a_study_that_kills_every_worker_it_meets_fails_and_holds_up_no_other(install):
    deadly = Submission(install, "DIE")
    Submission(install).assert_one_right_result()
    deadly.assert_failed("Its worker stopped before it finished, 3 times")
    assert len(deadly.attempts()) == 3
    Submission(install).assert_one_right_result()


def test_a_crash_is_logged_with_the_id_of_the_request_that_asked_for_the_study(install):
    submission = Submission(install, "RAISE")
    submission.assert_failed("internal error (ZeroDivisionError)")
    request_id = [line for line in install.web.output.splitlines() if "POST /api/v1/proposals/" in line][-1].split()[2]
    assert f"{request_id} sites.base.jobs.runner: analysis.Study {submission.study_id} crashed" in install.worker.output


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGSTOP], ids=["stopped", "frozen"])
def test_a_submission_is_answered_within_three_seconds_without_redis(install, redis, how):
    for _ in range(4):  # so that both web processes hold a connection to it
        Submission(install).assert_one_right_result()
    running = Submission(install, "PAUSE")
    running.wait_for_attempt()
    redis.process.stop(how) if how == signal.SIGKILL else redis.process.send(how)

    submissions = [Submission(install) for _ in range(3)]
    assert max(submission.answered_in_seconds for submission in submissions) < 3
    assert [submission.look()["status"] for submission in submissions] == ["queued"] * 3
    assert readiness(install)["broker"] == "down"
    running.release()
    running.assert_one_right_result()

    redis.ensure_running()
    for submission in submissions:
        submission.assert_one_right_result()
        assert len(submission.attempts()) == 1
    for submission in [Submission(install, "PAUSE") for _ in range(2)]:
        submission.wait_for_attempt()  # both children take work again


def test_flushing_redis_loses_nothing(install, redis):
    busy = [Submission(install, "PAUSE") for _ in range(2)]
    for submission in busy:
        submission.wait_for_attempt()
    waiting = Submission(install)
    wait_for(lambda: redis.client.llen("interactive"), "its message to be in Redis")
    redis.client.flushall()
    after = Submission(install)
    assert after.answered_in_seconds < 3
    for submission in busy:
        submission.release()
    for submission in [*busy, waiting, after]:
        submission.assert_one_right_result()
        assert len(submission.attempts()) == 1


def test_restarting_postgresql_in_mid_study_loses_nothing(install, postgres):
    # Storing locks the airport, so all are submitted before the half-written one gets a child.
    submissions = [Submission(install, fault) for fault in ("PAUSE", "PAUSE", "HALF", "B")]
    first, computing, half_written, queued = submissions
    first.release()
    for submission in (computing, half_written):
        submission.wait_for_attempt()
    assert queued.look()["status"] == "queued"
    postgres.crash()

    refused = install.request("GET", first.study_url)
    assert (refused.status_code, refused.json()["error"]["code"]) == (503, "unavailable")
    assert readiness(install)["database"] == "down"
    assert install.request("GET", "/healthz").ok
    for submission in submissions:
        submission.release()

    postgres.ensure_running()
    for submission in [*submissions, Submission(install)]:
        submission.assert_one_right_result()
    for secret in ("not-for-logs", install.token):
        assert secret not in install.web.output + install.worker.output


def test_a_proposal_goes_ahead_of_a_round_of_all_airports(install, redis):
    def held():
        return [code for code in HELD_AIRPORTS if (install.folder / "data" / code).exists()]

    started = install.request("POST", "/api/v1/study-rounds/").json()
    wait_for(lambda: len(held()) == 2, "the round to fill the worker")
    submission = Submission(install)
    wait_for(lambda: redis.client.llen("interactive"), "its message to be in Redis")
    release(install, held()[0])  # were the round's next airport taken first, it would hold this child for good
    submission.assert_one_right_result()
    assert install.get(started["url"])["status"] == "running"

    for code in HELD_AIRPORTS:
        release(install, code)
    wait_for(lambda: install.get(started["url"])["status"] == "done", "the round to end")
    assert install.get(started["url"])["failures"] == []


def test_killing_a_whole_worker_is_noticed_and_a_plain_celery_worker_takes_over(install):
    submissions = [Submission(install, "PAUSE"), Submission(install, "HALF")]
    for submission in submissions:
        submission.wait_for_attempt()
    install.worker.kill()
    submissions.append(Submission(install))
    wait_for(lambda: readiness(install)["workers"] == "down", "the worker to be missed")
    for submission in submissions:
        assert submission.look()["status"] != "done"
        submission.release()

    other = install.start("celery", "-A", "afc", "worker", "--concurrency", 1)
    for submission in submissions:
        submission.assert_one_right_result()
    install.wait_until_ready()  # so it takes both lanes
    assert other.stop() == 0
    assert readiness(install)["workers"] == "down"


def test_studies_that_overrun_fail_with_the_reason_and_free_their_worker(install):
    install.worker.kill()
    worker = install.start("afc", "worker", "--concurrency", 2, AFC_JOB_SECONDS="5")
    overrunning = [Submission(install, fault) for fault in ("STUCK", "STUCK", "SLOW")]
    Submission(install).assert_one_right_result()
    for submission in overrunning:
        submission.assert_failed("past the limit of 5 seconds")
        assert len(submission.attempts()) == 1
    assert worker.stop() == 0
