"""`afc worker` runs a Celery worker, and its sweeper, for a server on Redis."""

from argparse import ArgumentParser, Namespace

from afc.startup import open_database
from sites.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--lane", choices=["interactive", "batch"], help="take only this lane's jobs (default: both)")
    parser.add_argument("--concurrency", type=int, metavar="N", help="jobs at once (default: one for each core)")


def run(args: Namespace) -> int:
    if args.concurrency is not None and args.concurrency < 1:
        raise InputError("--concurrency must be 1 or more.")
    open_database()
    from django.conf import settings
    from django.db import connection

    from afc.celery import app

    if not settings.REDIS_URL:
        raise InputError("A separate worker needs REDIS_URL. Without it, `afc serve` runs its own.")
    connection.close()  # the children that are forked must not share it
    worker = app.Worker(
        queues=[args.lane] if args.lane else None,
        concurrency=args.concurrency,
        without_gossip=True,
        without_heartbeat=True,
        without_mingle=True,
        quiet=True,
    )
    print(f"AFC's worker is taking {args.lane or 'interactive and batch'} jobs.", flush=True)
    worker.start()
    return int(worker.exitcode or 0)
