from django.contrib.auth.models import User
from rest_framework.test import APIClient

from afc.cli import main


def test_token_prints_a_working_token_and_nothing_else(capsys, airline):
    assert main(["token", "airline"]) == 0
    (secret,) = capsys.readouterr().out.splitlines()
    assert APIClient().get("/api/v1/me/", HTTP_AUTHORIZATION=f"Bearer {secret}").json()["username"] == "airline"


def test_token_names_a_user_that_does_not_exist(capsys, db):
    assert main(["token", "nobody"]) == 2
    assert "'nobody'" in capsys.readouterr().err


def test_admin_prints_a_password_that_works_and_takes_over_no_account(capsys, db):
    assert main(["admin", "root"]) == 0
    password = capsys.readouterr().out.split()[-1]
    assert main(["admin", "root"]) == 2
    assert User.objects.get(is_superuser=True).check_password(password)
