"""A test that lacks a service skips with the reason, except in CI, where it fails."""

import os
from pathlib import Path

import pytest

PUBLIC_DATA = Path(os.environ.get("AFC_PUBLIC_DATA", Path(__file__).resolve().parents[2] / "shared" / "data"))
SAMPLES = Path(__file__).parent / "samples"


def need(present, what):
    if present:
        return
    if os.environ.get("CI"):
        pytest.fail(f"CI must have {what}")
    pytest.skip(f"needs {what}")


def public_file(name):
    """A real public file, which is never committed."""
    need((PUBLIC_DATA / name).exists(), f"the public file {name} (set AFC_PUBLIC_DATA to its folder)")
    return PUBLIC_DATA / name
