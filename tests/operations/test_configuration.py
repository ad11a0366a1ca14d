import re

import pytest

from afc import __version__, environment
from afc.cli import main
from afc.environment import VARIABLES, BadSetting
from tests.faults.compose import SERVICES
from tests.faults.install import ROOT

OURS = ("migrate", "web", "worker")
BAD = {
    "AFC_JOB_SECONDS": ["5 min", "nan", "0"],
    "AFC_BASE_URL": ["afc.example.com", "https://example.com/afc"],
    "DATABASE_URL": ["mysql://afc:hunter2@db/afc", "postgres://afc:hunter2/x@db/afc"],
    "REDIS_URL": [
        "redis://:hunter2@host/afc",
        "rediss://:hunter2@host/0?ssl_cert_reqs=REQUIRED",
        "rediss://host/0?ssl_ca_certs=/no/such.pem",
    ],
    "EMAIL_URL": ["mail.example.com", "smtp://afc:hunter2/x@host", "smtps://"],
    "AFC_API_RATE": ["1800", "fast", "100/week", "0/min", "1.5/s", "100/"],
    "AFC_TIME_ZONE": ["Chicago", "America", "../x"],
    "AFC_HSTS_SECONDS": ["a year"],
    "AFC_LOG_LEVEL": ["loud"],
    "AFC_MAIL_FROM": ["a@example.com\nBcc: b@example.com"],
    "AFC_TILE_URL": ["https://[tiles/{z}"],
}


@pytest.fixture
def unset(monkeypatch):
    for name in VARIABLES:
        monkeypatch.delenv(name, raising=False)


@pytest.mark.parametrize(("name", "value"), [(name, value) for name in BAD for value in BAD[name]])
def test_a_bad_setting_is_refused_by_name_without_its_password(monkeypatch, name, value):
    monkeypatch.setenv(name, value)
    with pytest.raises(BadSetting, match=name) as refusal:
        environment.refuse_bad_settings()
    assert "hunter2" not in str(refusal.value)


def test_all_bad_settings_are_named_at_once(monkeypatch):
    for name, values in BAD.items():
        monkeypatch.setenv(name, values[0])
    with pytest.raises(BadSetting) as refusal:
        environment.refuse_bad_settings()
    assert {line.split()[0] for line in str(refusal.value).splitlines()} == set(BAD)


@pytest.mark.parametrize(
    ("name", "value", "notice"),
    [
        ("AFC_API_RATE", "9000/month", "by the minute"),
        ("AFC_API_RATE", "30/s", ""),
        ("AFC_API_RATE", "9000/hours", ""),
        ("AFC_ALLOWED_HOSTS", "a.example.com, b.example.com:8000", "b.example.com:8000"),
        ("AFC_ALLOWED_HOSTS", ".example.com [::1]", ""),
        ("AFC_TILE_URL", "https://tiles.example.com/", "{z}"),
        ("REDIS_URL", "rediss://host/0?ssl_cert_reqs=CERT_NONE", "certificate"),
        ("AFC_TIMEZONE", "UTC", "Did you mean AFC_TIME_ZONE?"),
    ],
)
def test_a_doubtful_setting_still_starts_with_a_notice(unset, monkeypatch, name, value, notice):
    monkeypatch.setenv(name, value)
    environment.refuse_bad_settings()
    assert [notice in line for line in environment.notices()] == ([True] if notice else [])


def test_a_blank_setting_is_unset(monkeypatch):
    monkeypatch.setenv("AFC_PROXIES", " ")
    assert environment.PROXIES.read(1) == 1


def test_the_manual_lists_every_variable():
    manual = (ROOT / "docs" / "operations.md").read_text(encoding="utf-8")
    assert set(VARIABLES) == set(re.findall(r"^\| `([A-Z_]+)`", manual, re.MULTILINE))


def test_compose_passes_on_every_variable():
    passed = SERVICES["web"]["environment"]
    assert set(passed) == set(VARIABLES) - {"AFC_DATA_DIR"}  # the image sets that, to its volume
    assert {name for name, value in passed.items() if not value.startswith(f"${{{name}:")} == {
        "DATABASE_URL",
        "REDIS_URL",
    }


def test_no_setting_is_read_past_its_declaration():
    sources = [path for package in ("afc", "analysis", "sites") for path in (ROOT / package).rglob("*.py")]
    reading = re.compile(r"""(?:environ\.get\(|environ\[|getenv\(|\bVariable\()["'](\w+)""")
    others = (path.read_text(encoding="utf-8") for path in sources if path != ROOT / "afc" / "environment.py")
    assert {name for text in others for name in reading.findall(text)} <= {"PYTHONPATH"}


def test_the_version_is_printed(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"afc {__version__}\n"


def test_check_tells_warnings_from_errors(db, unset, settings, monkeypatch, capsys):
    monkeypatch.setattr("django.core.checks.run_checks", lambda **_: [])  # tests/test_installing.py runs Django's
    settings.REDIS_URL = ""
    assert (main(["check"]), main(["check", "--strict"])) == (0, 1)
    assert "warning: AFC_BASE_URL is no https://" in capsys.readouterr().out
    monkeypatch.setattr("afc.backups.schema.is_behind", lambda: True)
    assert main(["check"]) == 1
    assert "error: The database is new or from an earlier release" in capsys.readouterr().out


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
