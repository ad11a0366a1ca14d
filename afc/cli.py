"""The `afc` command. Exit 0 when the work was done, whatever it found; 2 for bad input."""

import argparse
import atexit
import codecs
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType
from typing import NoReturn

from afc import __version__
from analysis.rf.errors import StudyError
from sites.errors import InputError

# Each command's module in afc.commands, which has `add_NAME_arguments` and `NAME_command`, and its summary.
# Only the chosen one is imported, so that `afc study` starts with no Django.
COMMANDS = {
    "serve": ("server", "serve AFC, with its own database and worker unless DATABASE_URL and REDIS_URL are set"),
    "worker": ("server", "run a worker for a server on Redis"),
    "migrate": ("server", "bring the database up to this release"),
    "check": ("checks", "check the settings, the database and the broker before deploying"),
    "token": ("accounts", "print a new API token for a user"),
    "admin": ("accounts", "make an administrator"),
    "user": ("accounts", "disable, enable or unlink a user, or print a one-time login link"),
    "study": ("study", "study a station table"),
    "products": ("products", "list or count the intermodulation products of some frequencies"),
    "remedy": ("remedy", "find what clears the conflicts in a station table"),
    "plan": ("plan", "find channels, spots and filters for the proposed stations of a table together"),
    "import": ("inventory", "import a station table or a public frequency list"),
    "export": ("inventory", "export an airport's inventory"),
    "restudy": ("stored_studies", "study every airport again"),
    "replay": ("stored_studies", "run a stored study again from its snapshot, and compare"),
    "backup": ("backups", "write a backup"),
    "restore": ("backups", "restore a backup"),
}

_PLAIN_SIGNS = {"−": "-", "–": "-", "—": "-", "×": "x", "→": "->", "≥": ">=", "≤": "<=", "±": "+/-", "…": "..."}
_PLAIN_SIGNS |= {"“": "'", "”": "'", "’": "'", "·": "-", "°": " deg", "§": "section ", "µ": "u"}


def _plain_signs(error: UnicodeError) -> tuple[str, int]:
    """Spell what the output's encoding lacks: a sign in ASCII, and any other character as its escape."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    lacking = error.object[error.start : error.end]
    return "".join(_PLAIN_SIGNS.get(char) or ascii(char)[1:-1] for char in lacking), error.end


def _survive_narrow_output() -> None:
    """On Windows, output that is sent to a file or a pipe is in a code page with no minus sign.

    Even UTF-8 refuses a file name whose bytes are not UTF-8.
    """
    codecs.register_error("afc-plain-signs", _plain_signs)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="afc-plain-signs")


def _load_for_good(name: str) -> ModuleType:
    """Import what lasts as long as the process, and spare the garbage collector its many looks at that."""
    # NumPy would start a thread for each core as it loads. AFC's matrices are too small to use them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.disable()
    try:
        return import_module(name)
    finally:
        gc.freeze()
        gc.enable()


def main(argv: Sequence[str] | None = None) -> int:
    _survive_narrow_output()
    words = list(sys.argv[1:] if argv is None else argv)
    parser = argparse.ArgumentParser(prog="afc", description="Airport frequency coordination.")
    parser.add_argument("--version", action="version", version=f"afc {__version__}")
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, (module_name, summary) in COMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, description=summary)
        if words[:1] == [name]:
            module = (_load_for_good if argv is None else import_module)(f"afc.commands.{module_name}")
            getattr(module, f"add_{name}_arguments")(subparser)
            subparser.set_defaults(run=getattr(module, f"{name}_command"))
    args = parser.parse_args(words)
    try:
        status: int = args.run(args) or 0
        sys.stdout.flush()
    except (InputError, StudyError) as error:
        print(f"afc {args.command}: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        # The reader, such as `head`, has enough. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return status


def run() -> NoReturn:
    """`main` as a process. `afc study` leaves its memory to the system: freeing it would take a tenth of its time."""
    status: int | None = None

    def leave() -> None:
        if status == 0:  # and so `main` has flushed the output
            sys.stderr.flush()
            os._exit(status)

    if sys.argv[1:2] == ["study"]:
        atexit.register(leave)  # the first, so that it runs after all the others
    sys.exit(status := main())
