from django.apps import apps
from django.contrib.auth.models import User
from django.test import Client

from sites.base.mail import queue_mail
from sites.models import ApiToken, Event, Role
from tests.helpers import PASSWORD, api_for, client_for, run_jobs
from tests.inventory.build import last_event, propose, row


def test_every_table_can_be_read_and_only_roles_can_be_changed(ex1, administrator, airline):
    propose(ex1, airline, row("B", east=60))
    run_jobs()
    client = client_for(administrator)
    for model in (model for app in ("sites", "analysis") for model in apps.get_app_config(app).get_models()):
        path, first = f"/admin/{model._meta.app_label}/{model._meta.model_name}/", model.objects.first()
        assert client.get(path).status_code == 200, path
        if model is not Role:
            assert client.post(f"{path}add/").status_code == 403, path
        if first and model is not Role:
            assert client.get(f"{path}{first.pk}/change/").status_code == 200, path
            assert {
                client.post(f"{path}{first.pk}/{verb}/", {"post": "yes"}).status_code for verb in ("change", "delete")
            } == {403}
    events = list(Event.objects.values_list("pk", flat=True))
    client.post("/admin/sites/event/", {"action": "delete_selected", "_selected_action": events, "post": "yes"})
    assert Event.objects.count() == len(events)


def test_the_admin_shows_no_secret(administrator):
    api_for(administrator)
    queue_mail(["a@example.com"], "Reset", "secret-link")
    client, token = client_for(administrator), ApiToken.objects.get()
    mail = apps.get_model("sites.Mail").objects.get()
    assert token.digest not in client.get(f"/admin/sites/apitoken/{token.pk}/change/").content.decode()
    assert "secret-link" not in client.get(f"/admin/sites/mail/{mail.pk}/change/").content.decode()


def test_changes_to_users_go_on_the_record_and_no_user_is_deleted(administrator):
    client, passwords = client_for(administrator), {"password1": PASSWORD, "password2": PASSWORD}
    client.post("/admin/auth/user/add/", {"username": "new", **passwords})
    path = f"/admin/auth/user/{User.objects.get(username='new').pk}/"
    assert last_event("user.created").after["username"] == "new"
    client.post(f"{path}change/", {"username": "new", "is_active": "on", "is_superuser": "on"})
    changed = last_event("user.changed")
    assert (changed.actor, changed.before["administrator"], changed.after["administrator"]) == (
        administrator,
        False,
        True,
    )
    assert client_for(User.objects.get(username="new")).get("/admin/").status_code == 200
    client.post(f"{path}password/", passwords)
    assert last_event("password.changed").subject_name == "new"
    assert client.post(f"{path}delete/", {"post": "yes"}).status_code == 403


def test_an_administrator_cannot_take_their_own_access_away(administrator):
    client_for(administrator).post(f"/admin/auth/user/{administrator.pk}/change/", {"username": "boss"})
    administrator.refresh_from_db()
    assert (administrator.username, administrator.is_active, administrator.is_superuser) == ("boss", True, True)


def test_changes_to_roles_go_on_the_record(ex1, administrator, airline):
    client, grant = client_for(administrator), {"user": airline.pk, "kind": "read_only", "airport": ex1.pk}
    assert "needs a licensee" in client.post("/admin/sites/role/add/", grant | {"kind": "member"}).content.decode()
    client.post("/admin/sites/role/add/", grant)
    role = Role.objects.get(airport=ex1)
    client.post(f"/admin/sites/role/{role.pk}/change/", grant | {"kind": "coordinator"})
    client.post("/admin/sites/role/", {"action": "delete_selected", "_selected_action": role.pk, "post": "yes"})
    story = [(one.action, (one.after or one.before)["role"]) for one in Event.objects.about(role).order_by("pk")]
    assert story == [
        (f"role.{verb}", f"{title} of EX1")
        for title in ("Read-only", "Coordinator")
        for verb in ("granted", "withdrawn")
    ]


def test_the_admin_has_no_login_of_its_own_to_get_round_the_lockout(administrator, coordinator):
    client, right = Client(), {"username": "administrator", "password": PASSWORD}
    assert client.get("/admin/", follow=True).redirect_chain[-1][0] == "/login/?next=/admin/"
    for _ in range(5):
        client.post("/login/", right | {"password": "wrong"})
    client.post("/admin/login/", right)
    assert "_auth_user_id" not in client.session
    assert client_for(coordinator).get("/admin/sites/event/", follow=True).status_code == 403
