"""`afc restudy` studies every airport again, behind whatever someone is waiting for."""

import sys
import time
from argparse import ArgumentParser, Namespace
from contextlib import nullcontext
from typing import TYPE_CHECKING

from afc.startup import open_database

if TYPE_CHECKING:
    from analysis.upkeep.models import StudyRound


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--no-wait", action="store_true", help="queue the studies and return")


def run(args: Namespace) -> int:
    open_database()
    from django.conf import settings

    from afc.background.embedded import embedded_workers
    from analysis.upkeep.services import start_round
    from sites.base.jobs.workers import unserved_lanes

    study_round = start_round(None)
    if args.no_wait:
        print(f"{study_round.airport_count:,} airports are queued.")
        return 0
    no_worker = "batch" in unserved_lanes()
    if no_worker and settings.REDIS_URL:
        print("No worker is taking batch jobs. Waiting for one: start it with `afc worker`.", file=sys.stderr)
    try:
        with embedded_workers() if no_worker and not settings.REDIS_URL else nullcontext():
            _follow(study_round)
    except KeyboardInterrupt:
        print("The rest stay queued.", file=sys.stderr)
        return 130
    for airport, reason in study_round.failures:
        print(f"{airport} failed: {reason}")
    print(f"Studied {study_round.airport_count:,} airports; {len(study_round.failures):,} failed.")
    return 0


def _follow(study_round: "StudyRound") -> None:
    shown = None
    while pending := study_round.turns.pending().count():
        if pending != shown:
            print(f"{study_round.airport_count - pending:,} of {study_round.airport_count:,}", file=sys.stderr)
        shown = pending
        time.sleep(1)
