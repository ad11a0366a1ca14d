"""Fixtures for tests of the web product. They import it late, so that the engine's tests stand alone."""

import itertools
import os
import shutil
import threading

import pytest
from hypothesis import HealthCheck, settings

from tests.needs import need

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)  # before xdist reads the groups
def pytest_collection_modifyitems(items):
    """Keep a file's `processes` tests on one core, since they share servers. Other tests go to any free core."""
    for item in items:
        if item.get_closest_marker("processes"):
            item.add_marker(pytest.mark.xdist_group(item.path.stem))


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


@pytest.fixture
def page(live_server, worker, monkeypatch):
    """A real browser on a live server. A console error or a request to another host fails the test.

    A test that expects a refusal removes it from `page.problems`.
    """
    from django.db import connections
    from playwright.sync_api import expect, sync_playwright

    names = (os.environ.get("AFC_CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    chromium = next(filter(None, map(shutil.which, names)), None)
    need(chromium, "Chromium on PATH, or AFC_CHROMIUM")
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")  # Playwright keeps an event loop running in this thread
    expect.set_options(timeout=20_000)  # a study can take a while on a busy machine
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu", "--disable-quic"])
        page = browser.new_context(base_url=live_server.url, viewport={"width": 1280, "height": 900}).new_page()
        page.problems = problems = []
        own = (live_server.url, "data:", "blob:")
        page.on("console", lambda message: message.type == "error" and problems.append(message.text))
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("request", lambda request: request.url.startswith(own) or problems.append(request.url))
        yield page
        browser.close()
        connections.close_all()
    assert problems == []
