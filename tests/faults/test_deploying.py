"""The settings that the environment gives, seen from a real process."""

import re
import secrets

import pytest

pytestmark = pytest.mark.processes
PUBLIC = "https://afc.example.com"


def test_the_deployment_check_is_clean_behind_tls(new_install, postgres, redis):
    services = {"DATABASE_URL": postgres.new_database("checked"), "REDIS_URL": redis.url}
    install = new_install(**services, AFC_BASE_URL=PUBLIC, AFC_SECRET_KEY=secrets.token_urlsafe(48))
    check = ("python", "-m", "django", "check", "--deploy", "--fail-level", "DEBUG", "--settings", "afc.settings")
    assert install.run(*check).stdout == "System check identified no issues (0 silenced).\n"


@pytest.fixture(scope="module")
def proxied(new_install):
    install = new_install(AFC_BASE_URL=PUBLIC)
    install.serve()
    install.password = install.run("afc", "admin", "root").stdout.split()[-1]
    return install


def through_proxy(client):
    """The headers that a proxy sends on, after a client that claims another's address."""
    return {"Host": "afc.example.com", "X-Forwarded-Proto": "https", "X-Forwarded-For": f"192.0.2.99, {client}"}


def log_in(install, client, password):
    form = install.request("GET", "/login/", through_proxy(client))
    token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', form.text)[1]
    headers = through_proxy(client) | {"Origin": PUBLIC, "Cookie": form.headers["Set-Cookie"].split(";")[0]}
    fields = {"username": "root", "password": password, "csrfmiddlewaretoken": token}
    return install.request("POST", "/login/", headers, data=fields)


def test_plain_http_is_sent_to_the_public_address_but_for_the_health_checks(proxied):
    assert proxied.request("GET", "/login/").headers["Location"] == f"{PUBLIC}/login/"
    assert proxied.request("GET", "/healthz").status_code == 200
    assert (
        "max-age=31536000"
        in proxied.request("GET", "/login/", through_proxy("192.0.2.1")).headers["Strict-Transport-Security"]
    )


def test_the_lockout_falls_on_the_client_and_not_on_everyone_behind_the_proxy(proxied):
    for _ in range(5):
        log_in(proxied, "192.0.2.1", "a wrong password")
    assert log_in(proxied, "192.0.2.1", proxied.password).status_code == 429
    admitted = log_in(proxied, "192.0.2.2", proxied.password)
    assert admitted.status_code == 302
    assert re.search(r"sessionid=[^,]*,[^,]*Secure", admitted.headers["Set-Cookie"])
    for password in ("a wrong password", proxied.password):
        assert password not in proxied.processes[0].output
