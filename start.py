#!/usr/bin/env python3
"""Set up a virtual environment in .venv, then serve the demo or run the tests.

python3 start.py demo [options of `afc serve`]
python3 start.py test [options of pytest]    (on every core, unless given -n or --pdb)
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = str(ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
TASKS = {
    "demo": ("requirements.txt", ["afc", "serve", "--demo"]),
    "test": ("requirements-dev.txt", ["pytest", "--numprocesses", "auto"]),
}


def install(requirements: str) -> None:
    sources = ("pyproject.toml", "requirements.txt", requirements)
    wanted = hashlib.sha256(b"".join((ROOT / name).read_bytes() for name in sources)).hexdigest()
    stamp = ENVIRONMENT / f"{requirements}.installed"
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing {requirements} into {ENVIRONMENT}", flush=True)
    if not Path(PYTHON).exists():
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "--requirement", requirements, "--editable", "."]):
        sys.exit("The install failed; pip gives the cause above.")
    stamp.write_text(wanted)


def main(words: list[str]) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036  (this file is what an older Python would run)
        sys.exit("AFC needs Python 3.11 or later.")
    if not words or words[0] not in TASKS:
        sys.exit(__doc__)
    requirements, module = TASKS[words[0]]
    os.chdir(ROOT)
    install(requirements)
    command = [PYTHON, "-m", *module, *words[1:]]
    if os.name == "nt":
        sys.exit(subprocess.call(command))
    os.execv(PYTHON, command)  # so that Ctrl-C and SIGTERM reach the server itself


if __name__ == "__main__":
    main(sys.argv[1:])
