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


def is_usable() -> bool:
    """A first try may have left an environment with no pip, or made it with a Python that it then failed on."""
    has_worked = any(ENVIRONMENT.glob("*.installed"))
    same_python = f"import sys; sys.exit(sys.version_info[:2] != {sys.version_info[:2]})"
    try:
        probe = [PYTHON, "-c", "import pip" if has_worked else f"import pip; {same_python}"]
        return not subprocess.call(probe, stderr=subprocess.DEVNULL)
    except OSError:
        return False


def make_environment() -> None:
    try:
        venv.create(ENVIRONMENT, clear=True, with_pip=True, symlinks=os.name != "nt")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Could not make .venv: {error}\nOn Debian or Ubuntu, install python3-venv, then run this again.")


def install(requirements: str) -> None:
    sources = ("pyproject.toml", "requirements.txt", requirements)
    wanted = hashlib.sha256(b"".join((ROOT / name).read_bytes() for name in sources)).hexdigest()
    stamp = ENVIRONMENT / f"{requirements}.installed"
    if Path(PYTHON).exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing {requirements} into {ENVIRONMENT.name}", flush=True)
    if not is_usable():
        make_environment()
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "--requirement", requirements, "--editable", "."]):
        sys.exit("The install failed; pip gives the cause above. Once it is mended, run this again.")
    stamp.write_text(wanted)


def main(words: "list[str]") -> None:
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
