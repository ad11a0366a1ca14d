"""Fixtures for tests of the web product. They import it late, so that the engine's tests stand alone."""

import asyncio
import gc
import itertools
import os
import shutil
import threading
import time
from contextlib import ExitStack, closing
from http.client import HTTPConnection

import pytest
from hypothesis import HealthCheck, settings

from tests.needs import need

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)  # before xdist reads the groups
def pytest_collection_modifyitems(items):
    """Keep a file's `processes` tests on one core, since they share servers, and likewise the release's data.

    Other tests go to any free core. Those that drive a browser are marked so, and those that no database bears on.
    """
    for item in items:
        if _is_standalone(item):
            item.add_marker(pytest.mark.standalone)
        if "page" in item.fixturenames:
            item.add_marker(pytest.mark.browser)
        if item.get_closest_marker("processes") or item.path.parts[-2:] == ("release", "test_data.py"):
            item.add_marker(pytest.mark.xdist_group(item.path.stem))


def _is_standalone(item):
    """A test of the engine or the parsers that has not asked for the database, which pytest-django then refuses it."""
    asks = {"db", "transactional_db", "django_db_setup", "live_server", "settings"} & set(item.fixturenames)
    return item.path.parent.name in ("rf", "tables", "values") and not (asks or item.get_closest_marker("django_db"))


def pytest_collection_finish():
    """Spare the garbage collector from walking all that was imported and collected, at each of its full passes."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(20_000)  # and from a pass every few hundred objects


@pytest.fixture(scope="session", autouse=True)
def _check_what_is_kept():
    from tests import shortcuts

    shortcuts.check_prepared_queries()
    shortcuts.check_stored_snapshots()
    shortcuts.check_quick_json()


@pytest.fixture(autouse=True)
def _one_day():
    """Wait out the last minute of a day in UTC, since many tests work out a date that the product works out again."""
    if (seconds_left := -time.time() % (24 * 3600)) < 60:
        time.sleep(seconds_left)


@pytest.fixture(autouse=True)
def _fresh_memory(monkeypatch):
    """Each test has a new database, in which the ids, and under a stopped clock the times, come round again."""
    from sites.base.memory import forget_all

    forget_all()
    monkeypatch.setattr("sites.base.jobs.workers._believed_until", 0.0)


@pytest.fixture
def ex1(db):
    """The worked example's airport, holding A (Alpha Air), C (Charlie Cargo) and D (Dune Regional)."""
    from django.core.cache import cache

    import afc.celery  # noqa: F401
    from afc.demo.example import make_example_airport

    cache.clear()  # the throttle's counts
    return make_example_airport()


def _user(name, **roles):
    from tests.helpers import make_user

    return make_user(name, **roles)


@pytest.fixture
def administrator(ex1):
    return _user("administrator", administrator=True)


@pytest.fixture
def coordinator(ex1):
    return _user("coordinator", coordinates=[ex1])


@pytest.fixture
def reader(ex1):
    return _user("reader", reads=[ex1])


@pytest.fixture
def airline(ex1):
    return _user("airline", member_of="Bravo Airways")


@pytest.fixture
def neighbour(ex1):
    return _user("neighbour", member_of="Charlie Cargo")


@pytest.fixture
def outsider(ex1):
    """The coordinator of another airport."""
    from sites.models import Airport

    other = Airport.objects.create(code="EX2", name="Another made-up airport", latitude=40, longitude=-100)
    return _user("outsider", coordinates=[other])


@pytest.fixture
def worker(transactional_db):
    """Runs queued jobs in the background."""
    from django.db import connections

    from sites.base.jobs.workers import note_alive
    from tests.helpers import run_jobs

    stop = threading.Event()

    def work():
        for turn in itertools.count():
            if turn % 100 == 0:
                note_alive("test")
            if stop.wait(0.05):
                break
            run_jobs()
        connections.close_all()

    thread = threading.Thread(target=work)
    thread.start()
    yield
    stop.set()
    thread.join()


@pytest.fixture(scope="session")
def chromium():
    """One browser for all the tests of a process, and the event loop that drives it."""
    from playwright.sync_api import expect, sync_playwright

    names = (os.environ.get("AFC_CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    need(program, "Chromium on PATH, or AFC_CHROMIUM")
    expect.set_options(timeout=30_000)  # a study can take a while on a busy machine
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=["--disable-gpu", "--disable-quic"])
        loop = asyncio.get_running_loop()
        # Playwright leaves its loop marked as running, and Django would take every later test for async code.
        asyncio._set_running_loop(None)
        yield browser, loop
        asyncio._set_running_loop(loop)
        browser.close()


@pytest.fixture
def page(chromium, live_server, worker, monkeypatch):
    """A real browser with a fresh profile, on a live server. A console error or a foreign request fails the test.

    A test that expects a refusal removes it from `page.problems`.
    """
    from django.db import connections

    browser, loop = chromium
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
    with ExitStack() as teardown:
        asyncio._set_running_loop(loop)
        teardown.callback(asyncio._set_running_loop, None)
        teardown.callback(connections.close_all)
        teardown.callback(_finish_requests, live_server)
        context = browser.new_context(base_url=live_server.url, viewport={"width": 1280, "height": 900})
        page = teardown.enter_context(context).new_page()
        page.problems = problems = []
        own = (live_server.url, "data:", "blob:")
        page.on("console", lambda message: message.type == "error" and problems.append(message.text))
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("request", lambda request: request.url.startswith(own) or problems.append(request.url))
        yield page
    assert problems == []


def _finish_requests(live_server):
    """Wait for the requests that a closed browser left behind, so that none meets the flush of the database."""
    # Connections are accepted in order, so once this one is answered every earlier one has its thread.
    with closing(HTTPConnection(live_server.thread.host, live_server.thread.port, timeout=30)) as last:
        last.request("GET", "/static/icon.svg")
        last.getresponse().read()
    for thread in threading.enumerate():
        if "process_request_thread" in thread.name:
            thread.join(30)
            assert not thread.is_alive(), "A request to the live server has not ended."
