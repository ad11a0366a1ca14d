"""What a study costs to store and to show, by the airport's size; and the home page, by the number of airports.

It runs in one process on a SQLite file of its own, with no network between the page and the clock.
"""

import json
import os
import re
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from afc.demo import made_up_airport
from afc.startup import setup_django

STATIONS = (30, 100, 300, 1000)
AIRPORTS = (100, 1000)
REPEATS = 5
_PRAGMAS = ("page_count", "freelist_count", "page_size")

T = TypeVar("T")


def main() -> None:
    with tempfile.TemporaryDirectory(prefix="afc-benchmark-") as folder:
        os.environ.update(AFC_DATA_DIR=folder, DATABASE_URL="", REDIS_URL="", AFC_REQUESTS_A_MINUTE="0")
        setup_django()
        from django.contrib.auth.models import User
        from django.core.management import call_command
        from django.test import Client

        call_command("migrate", verbosity=0)
        user, client = User.objects.create_user("coordinator"), Client(SERVER_NAME="localhost")
        client.force_login(user, "django.contrib.auth.backends.ModelBackend")
        _table([f"{size:,} stations" for size in STATIONS], [_airport(user, client, size) for size in STATIONS])
        print()
        _table([f"{count:,} airports" for count in AIRPORTS], [_home(user, client, count) for count in AIRPORTS])


def _table(headings: list[str], columns: list[dict[str, str]]) -> None:
    print(f"| | {' | '.join(headings)} |\n|---|{'---|' * len(headings)}")
    for measure in columns[0]:
        print(f"| {measure} | {' | '.join(column[measure] for column in columns)} |")


def _airport(user: Any, client: Any, size: int) -> dict[str, str]:
    from django.db import transaction

    from afc.demo.example import stock
    from analysis.rf.serial import finding_to_json
    from analysis.rf.study import run_study
    from analysis.studies.display.wording import verdict_sentence
    from analysis.studies.results.storage import pack_result, store_packed
    from analysis.studies.services import study_airport

    airport = _coordinated(user, f"S{size}")
    stock(airport, made_up_airport.rows(size))
    before = _database_bytes()
    study = study_airport(airport)
    engine_s, result = _timed(lambda: run_study(study.snapshot))
    pack_s, packed = _timed(lambda: pack_result(study, result, verdict_sentence(study.snapshot, result)))
    study.status, study.finished_at = "done", study.queued_at
    study.save()
    store_s, _ = _timed(transaction.atomic(lambda: store_packed(study, packed)))
    stored = _database_bytes() - before
    as_json = sum(len(json.dumps(finding_to_json(finding))) for finding in result.findings)

    path, key = f"/airports/{airport.code}/", study.findings.get(rank=1).key
    page = client.get(path).content
    whole_bytes = len(page) + _asset_bytes(page.decode())
    return {
        "Findings kept": f"{len(result.findings):,}",
        "Engine": f"{engine_s:.2f} s",
        "Packing the result, then writing it": f"{pack_s:.2f} s, {store_s:.2f} s",
        "Stored study, against its findings as JSON": f"{stored / 1e6:.2f} MB, {stored / as_json:.2f}",
        "Dashboard": _served(client, path),
        "Dashboard with its scripts and styles, uncompressed": f"{whole_bytes / 1e3:,.0f} kB",
        "Picking a finding": _served(client, f"/studies/{study.pk}/findings/picked/?finding={key}"),
        "Study page": _served(client, f"/studies/{study.pk}/"),
    }


def _home(user: Any, client: Any, count: int) -> dict[str, str]:
    """The home page reads only a study's summary, so the added airports have summaries and no stations."""
    from django.db import transaction
    from django.utils import timezone

    from analysis.studies.models import Study
    from sites.models import Airport

    with transaction.atomic():
        for number in range(Airport.objects.count(), count):
            airport = _coordinated(user, f"X{number}")
            summary = {"status": "done", "verdict": "conflicts", "conflict_count": 1 + number * 7 % 50}
            for _ in range(2):
                Study.objects.create(airport=airport, inventory_version=0, finished_at=timezone.now(), **summary)
    return {"Coordinator's home": _served(client, "/"), "Search for a frequency": _served(client, "/search/?q=130.4")}


def _coordinated(user: Any, code: str) -> Any:
    from sites.models import Airport, Role

    airport = Airport.objects.create(code=code, name=f"Made-up {code}", latitude=40, longitude=-100, made_up=True)
    Role.objects.create(user=user, kind=Role.Kind.COORDINATOR, airport=airport)
    return airport


def _timed(work: Callable[[], T]) -> tuple[float, T]:
    started = time.perf_counter()
    outcome = work()
    return time.perf_counter() - started, outcome


def _served(client: Any, path: str) -> str:
    from django.db import connection
    from django.test.utils import CaptureQueriesContext

    with CaptureQueriesContext(connection) as queries:
        response = client.get(path)
    if response.status_code != 200:
        raise RuntimeError(f"{path} answered {response.status_code}.")
    count = len(queries)
    seconds = sorted(_timed(lambda: client.get(path))[0] for _ in range(REPEATS))[REPEATS // 2]
    return f"{seconds:.3f} s, {len(response.content) / 1e3:,.0f} kB, {count} queries"


def _asset_bytes(markup: str) -> int:
    """The static files that a page names, and the modules that those import."""
    from django.contrib.staticfiles.finders import find

    files = [Path(str(find(name))) for name in set(re.findall(r'"/static/([^"]+)"', markup))]
    for file in files:
        imported = re.findall(r'^import .* from "(.+)";', file.read_text(encoding="utf-8"), flags=re.MULTILINE)
        files += {(file.parent / name).resolve() for name in imported} - set(files)
    return sum(file.stat().st_size for file in files)


def _database_bytes() -> int:
    from django.db import connection

    with connection.cursor() as cursor:
        pages, free, size = (cursor.execute(f"PRAGMA {name}").fetchone()[0] for name in _PRAGMAS)
    return int((pages - free) * size)


if __name__ == "__main__":
    main()
