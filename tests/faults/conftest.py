import os
import shutil

import pytest

from tests.faults import compose
from tests.faults.install import Install
from tests.faults.services import Postgres, Redis, postgres_folder
from tests.faults.studies import submitted
from tests.needs import need

FAULTY = {"DJANGO_SETTINGS_MODULE": "tests.faults.settings", "AFC_LOST_SECONDS": "4", "AFC_QUIET_SECONDS": "0"}


@pytest.fixture(autouse=True)
def _release_held_studies():
    """So that a test that fails leaves the workers free for the next."""
    yield
    for submission in submitted:
        submission.release()


@pytest.fixture(scope="package")
def postgres():
    need(os.name == "posix" and postgres_folder(), "PostgreSQL's server programs")
    service = Postgres(postgres_folder())
    yield service
    service.close()


@pytest.fixture(scope="package")
def redis(tmp_path_factory):
    need(shutil.which("redis-server"), "redis-server")
    service = Redis(tmp_path_factory.mktemp("redis"), compose.command("redis"))
    yield service
    service.close()


@pytest.fixture(scope="module")
def new_install(tmp_path_factory):
    """Makes installs, and ends all their processes with the module."""
    need(os.name == "posix", "POSIX signals")
    installs = []

    def make(**variables):
        installs.append(Install(tmp_path_factory.mktemp("install"), **variables))
        return installs[-1]

    yield make
    for install in installs:
        install.close()


@pytest.fixture(scope="module")
def faulty_install(new_install):
    """Makes an install that holds EX1, and whose studies go wrong on request."""

    def make(*airports, **variables):
        install = new_install(**FAULTY | variables)
        install.token = install.run("python", "-m", "tests.faults.stock", *airports).stdout.strip()
        return install

    return make
