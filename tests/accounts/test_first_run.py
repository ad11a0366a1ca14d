from django.contrib.auth.models import User

from sites.accounts.services import setup_path
from tests.helpers import PASSWORD

FORM = {"username": "root", "email": "root@example.com", "password1": PASSWORD, "password2": PASSWORD}


def test_the_printed_address_makes_the_administrator_once(client, db):
    path = setup_path()
    assert "Nobody has an account yet" in client.get("/login/").text
    assert client.post(path, FORM).status_code == 302
    assert User.objects.get().is_superuser
    assert setup_path() is None
    assert client.post(path, FORM | {"username": "second"}).status_code == 404


def test_another_address_makes_nobody(client, db):
    assert client.post("/setup/guess/", FORM).status_code == 404
    assert not User.objects.exists()
