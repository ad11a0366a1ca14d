"""The files that the release wrote. See make_pins.py."""

import json
import lzma
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent / "1.0.0"


@cache
def pinned(name):
    return json.loads(lzma.decompress((FOLDER / f"{name}.json.xz").read_bytes()))


def pin(name, value):
    (FOLDER / f"{name}.json.xz").write_bytes(lzma.compress(json.dumps(value).encode()))
