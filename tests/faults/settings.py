"""The product's settings, with studies that go wrong on request: see runner.py."""

from afc.settings import *  # noqa: F403
from afc.settings import INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, "tests.faults.apps.FaultyStudies"]
