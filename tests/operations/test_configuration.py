import re
from pathlib import Path

import pytest

from afc import environment
from afc.environment import BadSetting
from tests.faults.compose import SERVICES
from tests.faults.install import ROOT

OURS = ("migrate", "web", "worker")


@pytest.mark.parametrize(
    ("name", "value", "read"),
    [
        ("AFC_JOB_SECONDS", "5 min", lambda: environment.number("AFC_JOB_SECONDS", 300)),
        ("AFC_JOB_SECONDS", "nan", lambda: environment.number("AFC_JOB_SECONDS", 300)),
        ("AFC_BASE_URL", "afc.example.com", environment.base_url),
        ("AFC_BASE_URL", "https://example.com/afc", environment.base_url),
        ("DATABASE_URL", "mysql://afc:hunter2@db/afc", lambda: environment.database(Path())),
        ("DATABASE_URL", "postgres://afc:hunter2/x@db/afc", lambda: environment.database(Path())),
        ("EMAIL_URL", "mail.example.com", lambda: environment.mail(Path())),
    ],
)
def test_a_bad_setting_is_refused_by_name_without_its_password(monkeypatch, name, value, read):
    monkeypatch.setenv(name, value)
    with pytest.raises(BadSetting, match=name) as refusal:
        read()
    assert "hunter2" not in str(refusal.value)


def test_a_blank_setting_is_unset(monkeypatch):
    monkeypatch.setenv("AFC_PROXIES", " ")
    assert environment.number("AFC_PROXIES", 1) == 1


def test_the_manual_lists_every_variable():
    sources = "".join((ROOT / "afc" / name).read_text() for name in ("settings.py", "environment.py"))
    read = set(re.findall(r'\("(AFC_\w+|\w+_URL)"', sources)) | set(SERVICES["web"]["environment"])
    assert read == set(re.findall(r"^\| `([A-Z_]+)`", (ROOT / "docs" / "operations.md").read_text(), re.MULTILINE))


def test_compose_has_no_default_secret():
    variables = SERVICES["web"]["environment"] | SERVICES["postgres"]["environment"]
    for name in ("AFC_SECRET_KEY", "POSTGRES_PASSWORD", "DATABASE_URL"):
        assert re.search(r"\$\{\w+:\?", variables[name])


def test_compose_migrates_first_checks_health_and_publishes_only_the_web_on_loopback():
    assert set(SERVICES) == {"postgres", "redis", *OURS}
    for name in ("web", "worker"):
        assert SERVICES[name]["depends_on"]["migrate"] == {"condition": "service_completed_successfully"}
    assert {name for name, service in SERVICES.items() if "healthcheck" not in service} == {"migrate"}
    assert {name for name, service in SERVICES.items() if "volumes" not in service} == {"redis"}
    assert [port for service in SERVICES.values() for port in service.get("ports", [])] == ["127.0.0.1:8000:8000"]


def test_the_image_does_not_run_as_root():
    last_stage = (ROOT / "Dockerfile").read_text().split("FROM ")[-1]
    assert re.findall(r"^USER (\w+)", last_stage, re.MULTILINE) == ["afc"]
