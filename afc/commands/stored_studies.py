"""`afc restudy` and `afc replay`: running the database's studies again."""

import sys
import time
from argparse import ArgumentParser, Namespace
from contextlib import nullcontext
from typing import TYPE_CHECKING

from django.conf import settings

from afc.startup import open_database
from sites.errors import InputError

if TYPE_CHECKING:
    from analysis.upkeep.models import StudyRound


def add_restudy_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--no-wait", action="store_true", help="queue the studies and return")


def restudy_command(args: Namespace) -> int:
    """Study every airport again, behind whatever someone is waiting for."""
    open_database()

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


def add_replay_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("study", type=int, help="its number, as in its page's address")


def replay_command(args: Namespace) -> None:
    """Run a stored study again from its snapshot, and say whether the result is the same."""
    open_database()
    from analysis.rf.study import ENGINE_VERSION
    from analysis.studies.models import Study
    from analysis.upkeep.replay import differences_on_replay

    study = Study.objects.filter(pk=args.study, status=Study.Status.DONE).first()
    if study is None:
        raise InputError(f"There is no finished study numbered {args.study}.")
    differences = differences_on_replay(study)
    print(f"{study} was made by engine {study.detail.engine_version}, and run again by {ENGINE_VERSION}.")
    if study.detail.engine_version != ENGINE_VERSION:
        print("The engine differs, so a difference is no sign of a fault. The stored result stays as it was made.")
    count = study.conflict_count + study.warning_count
    print("\n".join(differences) or f"The verdict, the rule results and all {count:,} findings are the same.")
