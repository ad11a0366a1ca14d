"""Writes the files in 1.0.0/, by running the release itself.

    git worktree add ../afc-1.0.0 31fc636
    python tests/release/make_pins.py ../afc-1.0.0

Run it only to pin more of that release. A failing test is mended in the product, never by remaking its pin.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from describing import interface
from pins import pin

COMMIT = "31fc636"


def main(checkout, data_folder):
    head = subprocess.check_output(["git", "-C", checkout, "describe", "--always", "--dirty", "--exclude=*"], text=True)
    if not head.startswith(COMMIT) or "dirty" in head:
        sys.exit(f"{checkout} is not a clean checkout of {COMMIT}.")
    sys.path.insert(0, checkout)
    os.environ.update(AFC_DATA_DIR=data_folder, DATABASE_URL="", REDIS_URL="", DJANGO_SETTINGS_MODULE="afc.settings")
    import afc.cli

    assert Path(afc.cli.__file__).is_relative_to(checkout)
    afc.cli.main(["migrate"])
    from afc.demo.example import make_example_airport

    make_example_airport()
    pin("interface", interface(checkout))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(str(Path(sys.argv[1]).resolve()), folder)
