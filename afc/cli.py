"""The `afc` command. Exit 0 when the work was done, whatever it found; 2 for bad input."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from sites.errors import InputError

# Only the chosen command's module is imported, so that `afc study` starts with no Django.
COMMANDS = {
    "serve": ("serve", "serve AFC, with its own database and worker unless DATABASE_URL and REDIS_URL are set"),
    "worker": ("worker", "run a worker for a server on Redis"),
    "migrate": ("migrate", "bring the database up to this release"),
    "token": ("token", "print a new API token for a user"),
    "admin": ("admin", "make an administrator"),
    "study": ("study", "study a station table"),
    "products": ("products", "list or count the intermodulation products of some frequencies"),
    "remedy": ("remedy", "find what clears the conflicts in a station table"),
    "import": ("import_", "import a station table or a public frequency list"),
    "export": ("export", "export an airport's inventory"),
    "restudy": ("restudy", "study every airport again"),
    "replay": ("replay", "run a stored study again from its snapshot, and compare"),
    "backup": ("backup", "write a backup"),
    "restore": ("restore", "restore a backup"),
}


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    parser = argparse.ArgumentParser(prog="afc", description="Airport frequency coordination.")
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, (module_name, summary) in COMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, description=summary)
        if words[:1] == [name]:
            module = import_module(f"afc.commands.{module_name}")
            module.add_arguments(subparser)
            subparser.set_defaults(run=module.run)
    args = parser.parse_args(words)
    try:
        status: int = args.run(args)
        sys.stdout.flush()
    except InputError as error:
        print(f"afc {args.command}: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        # The reader, such as `head`, has enough. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return status
