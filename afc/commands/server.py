"""`afc serve`, `afc worker` and `afc migrate`: running an install."""

import errno
import ipaddress
import os
import signal
import socket
import sys
from argparse import ArgumentParser, Namespace
from contextlib import closing, nullcontext, suppress

from django.conf import settings
from django.db import connection

from afc import environment as env
from afc.commands.worker_process import WorkerProcess
from afc.startup import broker_fault, connect, open_database
from sites.errors import InputError

WEB_THREADS = 8


def add_serve_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--demo", action="store_true", help="load made-up airports and users, and print the logins")
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: this machine only)")
    parser.add_argument("--port", type=int, default=8000, help="default: 8000; 0 takes any free port")


def serve_command(args: Namespace) -> None:
    """Migrate, then serve the pages and the API, with workers of its own unless REDIS_URL is set."""
    for stop in (signal.SIGINT, signal.SIGTERM):  # a shell starts a background command with SIGINT ignored
        signal.signal(stop, signal.default_int_handler)
    with _listen(args.host, args.port) as listener, suppress(KeyboardInterrupt):
        address = _adopt_address(args.host, listener)
        connect()
        # Begun now, so that it loads while this process does.
        with nullcontext() if settings.REDIS_URL else closing(WorkerProcess()) as workers:
            _serve(listener, address, workers, demo=args.demo)
        print("AFC has stopped.", file=sys.stderr)


def _listen(host: str, port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise InputError("--port must be from 0 to 65535.")
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise InputError(f"Port {port} is in use, perhaps by another AFC. Choose another with --port.") from None
        raise InputError(f"Cannot listen on {host}, port {port}: {error.strerror}.") from None


def _adopt_address(host: str, listener: socket.socket) -> str:
    """The address listened on, which the settings take for links and allowed hosts unless told otherwise."""
    bound, port = listener.getsockname()[:2]
    if ipaddress.ip_address(bound).is_unspecified:
        host = socket.gethostname()
        if not env.BASE_URL.read("") and not env.ALLOWED_HOSTS.read(()):
            os.environ[env.ALLOWED_HOSTS.name] = "*"
    address = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    os.environ[env.BASE_URL.name] = env.BASE_URL.read(address)
    return address


def _serve(listener: socket.socket, address: str, workers: WorkerProcess | None, *, demo: bool) -> None:
    from django.urls import get_resolver
    from waitress import create_server

    from afc.backups.upgrade import migrate
    from afc.wsgi import application

    migrate()
    get_resolver().check()  # loads every view now, or the first visitor would wait for it
    server = create_server(
        application,
        sockets=[listener],
        threads=WEB_THREADS,
        connection_limit=500,
        # Waitress reads a whole body before AFC sees it. Up to here AFC refuses it in its own words.
        max_request_body_size=5 * settings.AFC_UPLOAD_BYTES,
        clear_untrusted_proxy_headers=False,  # AFC_PROXIES says which are trusted, under gunicorn too
        ident="AFC",
    )
    lines = _welcome(address, demo=demo)
    connection.close()
    with workers.working() if workers else nullcontext():
        print("\n".join(lines), flush=True)
        server.run()  # returns on Ctrl-C or SIGTERM, once the requests in hand have ended


def _welcome(address: str, *, demo: bool) -> list[str]:
    from afc.demo.load import load_demo

    lines = [f"AFC is serving at {address}/"]
    if address != settings.AFC_BASE_URL:
        lines.append(f"Its public address is {settings.AFC_BASE_URL}/")
    if demo:
        lines += ["", "The demo's airports and users are made up. Log in as one of these:"]
        lines += _demo_logins(load_demo())
    if notice := _setup_notice():
        lines += ["", notice]
    lines.append("")
    if settings.REDIS_URL:
        lines.append("Studies run in separate workers. Start one with `afc worker`.")
    return [*lines, f"The data folder is {settings.DATA_DIR}. Press Ctrl-C to stop."]


def _demo_logins(passwords: dict[str, str]) -> list[str]:
    from django.contrib.auth.models import User

    from sites.accounts.logins import LINK_MINUTES, login_link
    from sites.audit.log import log

    users = User.objects.filter(username__in=passwords, is_active=True).order_by("pk")
    if settings.AFC_PASSWORDS:
        return [f"  {user.username:<12} password: {passwords[user.username]}" for user in users]
    for user in users:
        log(None, "login.link_made", user, reason="For the demo.")
    return [
        *(f"  {user.username:<12} {login_link(user)}" for user in users),
        f"Passwords are off. A link works once, within {LINK_MINUTES} minutes. For another: afc user NAME --login-link",
    ]


def _setup_notice() -> str:
    from sites.accounts.services import setup_path

    path = setup_path()
    return f"There is no user yet. Make the administrator at {settings.AFC_BASE_URL}{path}" if path else ""


def _print_notices() -> None:
    """A refused certificate is among them, since an upgrade is where an install first meets that check."""
    fault = broker_fault() if settings.REDIS_URL.startswith("rediss:") else ""
    for notice in filter(None, [*env.notices(), fault]):
        print(notice, file=sys.stderr, flush=True)


def add_worker_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--lane", choices=["interactive", "batch"], help="take only this lane's jobs (default: both)")
    parser.add_argument("--concurrency", type=int, metavar="N", help="jobs at once (default: one for each core)")


def worker_command(args: Namespace) -> int:
    """Run a Celery worker, and its sweeper, for a server on Redis."""
    if args.concurrency is not None and args.concurrency < 1:
        raise InputError("--concurrency must be 1 or more.")
    open_database()

    from afc.celery import app

    if not settings.REDIS_URL:
        raise InputError("A separate worker needs REDIS_URL. Without it, `afc serve` runs its own.")
    _print_notices()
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


def add_migrate_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--no-backup", action="store_true", help="do not first back up an earlier release's data")


def migrate_command(args: Namespace) -> None:
    connect()
    from afc.backups.upgrade import migrate

    migrate(backup=not args.no_backup)
    print("The database is up to date.")
    _print_notices()
    if notice := _setup_notice():
        print(notice)
