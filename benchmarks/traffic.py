"""The clients of `scale` and `waiting`. They speak only to an install that those started on loopback."""

import itertools
import random
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import requests

from benchmarks.nation import proposed_station
from tests.faults.install import Install
from tests.faults.processes import PATIENCE_SECONDS

LIST_PATHS = (
    *("/", "/airports/", "/stations/", "/proposals/", "/inbox/", "/licensees/", "/record/", "/search/?q=130.4"),
    *(f"/api/v1/{name}/" for name in ("airports", "stations", "proposals", "studies", "events")),
)
AIRPORT_PATHS = ("/airports/{}/", "/stations/?airport={}", "/api/v1/airports/{}/", "/api/v1/stations/?airport={}")
SHARE_OF_SUBMISSIONS = 0.05
_numbers = itertools.count(1)


class Client:
    def __init__(self, install: Install, user: dict[str, Any]) -> None:
        self.airports: list[str] = user["airports"]
        self._url, self._session = install.url, requests.Session()
        self._session.trust_env = False
        self._session.headers["Authorization"] = f"Bearer {user['token']}"
        self._session.cookies["sessionid"] = user["session"]

    def ask(self, path: str, body: Any = None) -> requests.Response:
        url = self._url + path.removeprefix(self._url)
        method = "GET" if body is None else "POST"
        response = self._session.request(method, url, json=body, timeout=PATIENCE_SECONDS, allow_redirects=False)
        if response.status_code not in (200, 201):
            raise requests.HTTPError(f"{response.status_code} for {path}: {response.text[:200]}")
        return response

    def seconds_for(self, path: str) -> float:
        started = time.perf_counter()
        self.ask(path)
        return time.perf_counter() - started

    def submit(self, airport: str, name: str = "") -> Any:
        station = proposed_station(name or f"NEW-{next(_numbers)}")
        body = {"airport": airport, "licensee": "Airline 1", "stations": [station]}
        return self.ask("/api/v1/proposals/", body).json()

    def seconds_to_result(self, airport: str, name: str = "") -> float:
        """From submitting to holding the result. It is then withdrawn, so that each meets the same airport."""
        started = time.perf_counter()
        proposal = self.submit(airport, name)
        while (status := self.ask(proposal["study"]).json()["status"]) != "done":
            if status == "failed" or time.perf_counter() - started > PATIENCE_SECONDS:
                raise RuntimeError(f"{proposal['study']} is {status}")
            time.sleep(0.1)
        seconds = time.perf_counter() - started
        self.ask(f"{proposal['url']}withdraw/", {"reason": "Measured."})
        return seconds


class Visit(NamedTuple):
    """How long each of a crowd's requests took, and what went wrong."""

    seconds: list[float]
    errors: list[str]

    def __str__(self) -> str:
        median_ms, tail_ms = statistics.median(self.seconds) * 1000, statistics.quantiles(self.seconds, n=20)[-1] * 1000
        first_error = f" (first: {self.errors[0]})" if self.errors else ""
        counts = f"{len(self.seconds):,} requests, {len(self.errors)} errors{first_error}"
        return f"{counts}, median {median_ms:.0f} ms, 95th percentile {tail_ms:.0f} ms"


def crowd(clients: list[Client], seconds: float, seed: int = 0) -> Visit:
    """All the clients at once, each with no pause between its requests."""
    deadline = time.monotonic() + seconds
    times: list[float] = []
    errors: list[str] = []

    def visit(number: int) -> None:
        client, rng = clients[number], random.Random(seed * len(clients) + number)
        while time.monotonic() < deadline:
            airport, started = rng.choice(client.airports), time.perf_counter()
            try:
                if rng.random() < SHARE_OF_SUBMISSIONS:
                    client.submit(airport)
                else:
                    client.ask(rng.choice([*LIST_PATHS, *AIRPORT_PATHS]).format(airport))
            except requests.RequestException as error:
                errors.append(str(error))
            times.append(time.perf_counter() - started)

    with ThreadPoolExecutor(len(clients)) as pool:
        list(pool.map(visit, range(len(clients))))
    return Visit(times, errors)
