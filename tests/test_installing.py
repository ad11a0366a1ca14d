"""AFC as a user installs it: away from the checkout, from a wheel and from a git URL."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import requires
from pathlib import Path

import pytest
import requests
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.needs import SAMPLES, need

ROOT = Path(__file__).resolve().parents[1]
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


def wheel(folder):
    subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", folder, ROOT], check=True)
    return next(folder.glob("afc-*.whl"))


def git_url(folder):
    need(shutil.which("git") and (ROOT / ".git").exists(), "git and a clone")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.processes
@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_afc_studies_a_file_and_serves_the_demo(source, tmp_path):
    target = tmp_path / "installed"
    subprocess.run([*PIP, "install", *OFFLINE, "--target", target, source(tmp_path)], check=True)
    inherited = {name: value for name, value in os.environ.items() if not re.match("DATABASE_|REDIS_|DJANGO_", name)}
    away = {
        "cwd": tmp_path,
        "env": inherited | {"PYTHONPATH": str(target), "AFC_DATA_DIR": str(tmp_path / "data")},
        "text": True,
    }
    afc = [sys.executable, target / "bin" / "afc"]
    assert subprocess.check_output([sys.executable, "-c", "import afc; print(afc.__file__)"], **away).startswith(
        str(target)
    )
    assert "18.9 dB over" in subprocess.check_output([*afc, "study", SAMPLES / "example-1.csv"], **away)
    if source is wheel:
        checked = subprocess.run([*afc, "check"], capture_output=True, **away)
        levels = [line.split(":")[0] for line in checked.stdout.splitlines()[1:]]
        assert (checked.returncode, levels) == (1, ["error", "warning", "warning"]), checked  # no tables, TLS or mail

    with subprocess.Popen([*afc, "serve", "--demo", "--port", "0"], stdout=subprocess.PIPE, **away) as server:
        try:
            printed = ""
            while not ("integrator" in printed and "http://" in printed):
                line = server.stdout.readline()
                assert line, printed
                printed += line
            address = re.search(r"http://127\.0\.0\.1:\d+", printed)[0]
            with requests.Session() as browser:
                browser.trust_env = False
                browser.get(f"{address}/login/", timeout=30)
                form = {
                    "username": "coordinator",
                    "password": re.search(r"coordinator\W+password: ([0-9a-f]{16})", printed)[1],
                    "csrfmiddlewaretoken": browser.cookies["csrftoken"],
                }
                assert "Demo International" in browser.post(f"{address}/login/", form, timeout=30).text
                assert browser.get(f"{address}/static/css/base.css", timeout=30).ok
        finally:
            server.terminate()


def test_requirements_pin_everything_that_the_product_needs():
    lines = [line for line in (ROOT / "requirements.txt").read_text().splitlines() if line[:1].isalnum()]
    pins = {canonicalize_name(pin.name): str(pin.specifier) for pin in map(Requirement, lines)}
    assert all(version.startswith("==") for version in pins.values())
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    waiting, seen = [Requirement(line) for line in declared], set()
    while waiting:
        wanted = waiting.pop()
        name = canonicalize_name(wanted.name)
        if name not in seen and (wanted.marker is None or wanted.marker.evaluate({"extra": ""})):
            seen.add(name)
            assert pins[name][2:] in wanted.specifier
            waiting += map(Requirement, requires(name) or [])
