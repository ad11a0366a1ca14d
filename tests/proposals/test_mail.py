"""Who gets which mail and when, and what the pages say became of it."""

from datetime import timedelta

import pytest
from django.contrib.auth.models import User
from django.utils import timezone

from analysis.dashboards.agenda import agenda
from analysis.proposals.inbox import inbox_for
from analysis.proposals.models import Clash, Concurrence
from analysis.proposals.services.concurrence import remind_neighbours
from analysis.proposals.services.correspondence import tell_of_clashes
from analysis.upkeep.licences import remind_licence_holders
from sites.base import mail as outbox
from sites.models import Licensee, Mail
from tests.helpers import STATION_B, add_stations, client_for
from tests.proposals.calls import act, read, shown, take_mail
from tests.proposals.steps import BESIDE_QUIET, QUIET, fresh, revise, submit
from tests.studies.build import text_of

TO_A_FOLDER = "django.core.mail.backends.filebased.EmailBackend"


def press(user, proposal, action, **typed):
    return text_of(client_for(user).post(proposal.get_absolute_url(), {"action": action, **typed}, follow=True))


def test_a_first_try_that_is_mended_troubles_no_neighbour(airline, neighbour):
    proposal = submit(airline, STATION_B, ask=None)
    assert inbox_for(neighbour) == []
    revise(airline, proposal, QUIET, ask=None)
    assert take_mail(neighbour) == []
    assert ["has conflicts" in mail for mail in take_mail(airline)] == [True, False]


def test_a_neighbour_who_is_asked_gets_a_date_a_person_and_word_of_the_lapse(
    airline, neighbour, coordinator, mailoutbox
):
    proposal = submit(airline, STATION_B, ask=False)
    page = press(airline, proposal, "ask_neighbours")
    assert "No mail went to Alpha Air and Dune Regional: no address is on file." in page
    assert "A mail to Charlie Cargo is queued." in page
    act(airline, proposal, "ask-neighbours")
    outbox.send_due_mail()
    (mail,) = (one for one in mailoutbox if one.to == [neighbour.email])
    (request,) = read(neighbour, "concurrences/")["results"]
    assert (mail.reply_to, request["reply_to"]) == ([coordinator.email], f"coordinator, {coordinator.email}")
    assert request["due_on"] == str(timezone.localdate() + timedelta(days=14))
    assert request["heard"] == ["C (129.800 MHz): other voices, for about 9 seconds in a busy hour."]
    assert request["cure"][0].startswith("Nothing is planned yet")
    page = text_of(client_for(neighbour).get(f"/concurrences/{request['id']}/"))
    for words in (*request["heard"], *request["cure"], coordinator.email):
        assert words in mail.body
        assert words in page
    revise(airline, proposal, QUIET, ask=False)
    (lapse,) = take_mail(neighbour)
    assert "has lapsed" in lapse


def test_an_answer_that_is_nearly_due_gets_one_reminder_and_a_late_one_is_chased(airline, neighbour, coordinator):
    proposal = submit(airline, QUIET, fittings=[{"station": "C", "filters": "Crystal filter"}])
    take_mail(neighbour)
    for days_left, reminders, standing in ((4, 0, "Not answered"), (3, 1, "Not answered"), (-1, 0, "Overdue")):
        Concurrence.objects.update(due_on=timezone.localdate() + timedelta(days=days_left))
        remind_neighbours()
        assert ["Reminder" in mail for mail in take_mail(neighbour)] == [True] * reminders
        assert shown(airline, proposal)["concurrences"][0]["standing"] == standing
    assert "The answer of Charlie Cargo is overdue." in [item.detail for item in inbox_for(coordinator)]


@pytest.mark.parametrize(
    ("trouble", "said", "at_last"),
    [
        ("", "A mail to Bravo Airways is queued.", "sent"),
        ("down", "A mail to Bravo Airways is queued.", "failed"),
        ("no server", "No mail went to Bravo Airways: AFC has no mail server.", "no_server"),
        ("no address", "No mail went to Bravo Airways: no address is on file.", "no_address"),
    ],
)
def test_a_decision_says_what_became_of_its_mail(
    airline, coordinator, settings, tmp_path, monkeypatch, trouble, said, at_last
):
    def down(*_):
        raise ConnectionRefusedError("Connection refused")

    proposal = submit(airline, QUIET)
    Mail.objects.all().delete()
    if trouble == "down":
        monkeypatch.setattr(outbox, "send_mail", down)
    elif trouble == "no server":
        settings.EMAIL_BACKEND, settings.EMAIL_FILE_PATH = TO_A_FOLDER, tmp_path
    elif trouble == "no address":
        User.objects.filter(pk=airline.pk).update(email="")
    assert f"It is approved. {said}" in press(coordinator, proposal, "approve")
    outbox.send_due_mail()
    last = shown(coordinator, proposal)["mail"][-1]
    assert (last["to"], last["outcome"]) == ("Bravo Airways", at_last)


def test_an_administrator_is_shown_that_mail_is_not_set_up(administrator, airline, settings):
    def warns(user, path):
        return "Mail is not set up" in text_of(client_for(user).get(path))

    assert not warns(administrator, "/")
    settings.EMAIL_BACKEND = TO_A_FOLDER
    assert (warns(administrator, "/"), warns(administrator, "/operations/"), warns(airline, "/")) == (True, True, False)


def test_a_clash_is_mailed_once_and_gives_no_rival_away(airline, neighbour, coordinator):
    def clash_mail(user):
        return [mail for mail in take_mail(user) if "clash" in mail.lower()]

    ours = submit(airline, QUIET)
    theirs = submit(neighbour, BESIDE_QUIET)
    (to_us,), (to_them,), (to_coordinator,) = map(clash_mail, (airline, neighbour, coordinator))
    assert "pending station on 136.550 MHz" in to_us
    assert "pending station on 136.500 MHz" in to_them
    seen = to_us + str(shown(airline, ours)["mail"])
    assert [word for word in ("Secret", "Charlie", theirs.get_absolute_url()) if word in seen] == []
    assert "Bravo" not in to_them
    assert "“Secret on 136.550 MHz” of Charlie Cargo" in to_coordinator
    revise(airline, fresh(ours), QUIET | {"height_ft": 31})
    assert [*map(clash_mail, (airline, neighbour, coordinator))] == [[], [], []]


def test_two_clashes_that_read_alike_are_one_line_of_the_mail(ex1, airline, neighbour):
    ours = submit(airline, QUIET)
    submit(neighbour, BESIDE_QUIET)
    take_mail(airline)
    clash = Clash.objects.get(revision=ours.revision)
    tell_of_clashes(ex1, [clash, clash])
    (mail,) = take_mail(airline)
    assert mail.count(clash.unnamed[0]) == 1


def test_a_clash_of_names_alone_is_mailed_only_to_the_coordinator(airline, neighbour, coordinator):
    submit(airline, QUIET)
    submit(neighbour, QUIET | {"frequency_mhz": "136.900", "east_ft": -9000})
    assert [mail.recipient for mail in Mail.objects.filter(subject__icontains="clash")] == [coordinator.email]


def test_a_licence_is_listed_from_90_days_before_it_expires_and_mailed_once(ex1, neighbour, coordinator):
    def expiring_in(days):
        ex1.transmitters.filter(name="A").update(licence_expires=timezone.localdate() + timedelta(days=days))
        for _ in range(2):
            remind_licence_holders()
        tasks = [task for task in agenda(coordinator, ex1, None) if "licence" in task.title]
        return len(tasks), [item.kind for item in inbox_for(neighbour)], len(take_mail(neighbour))

    assert expiring_in(90) == (1, [], 0)  # Alpha Air has no address
    ex1.transmitters.filter(name="A").update(licensee=Licensee.objects.get(name="Charlie Cargo"))
    assert expiring_in(91) == (0, [], 0)
    assert expiring_in(90) == (1, ["renew"], 1)
    assert expiring_in(90) == (1, ["renew"], 0)
    assert expiring_in(-1) == (1, ["renew"], 0)


def test_a_reply_to_a_licence_reminder_reaches_the_coordinator_of_its_stations(ex1, neighbour, coordinator, outsider):
    expires = timezone.localdate() + timedelta(days=30)
    ex1.transmitters.filter(name="A").update(licence_expires=expires, licensee=neighbour.roles.get().licensee)
    far = STATION_B | {"name": "Far", "licensee": "Charlie Cargo", "licence_expires": expires.isoformat()}
    add_stations(outsider.roles.get().airport, [far])
    remind_licence_holders()
    mails = Mail.objects.filter(recipient=neighbour.email)
    assert sorted((one.reply_to, "A at EX1" in one.body, "Far at EX2" in one.body) for one in mails) == [
        ("coordinator@example.com", True, False),
        ("outsider@example.com", False, True),
    ]
