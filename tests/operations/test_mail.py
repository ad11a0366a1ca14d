import smtplib
from datetime import timedelta

from django.utils import timezone

from sites.base import mail as outbox
from sites.base.mail import queue_mail, send_due_mail
from sites.models import Mail


def test_each_recipient_gets_one_message_of_their_own(db, mailoutbox):
    queue_mail(["b@example.com", "a@example.com", "b@example.com", ""], "Two\nlines", "Text")
    send_due_mail()
    send_due_mail()
    assert sorted((*mail.to, mail.subject) for mail in mailoutbox) == [
        ("a@example.com", "Two lines"),
        ("b@example.com", "Two lines"),
    ]
    assert not Mail.objects.exists()


def test_mail_waits_out_a_server_that_is_down(db, mailoutbox, monkeypatch):
    def down(*_):
        raise ConnectionRefusedError("Connection refused")

    queue_mail(["a@example.com"], "Subject", "Text")
    with monkeypatch.context() as patch:
        patch.setattr(outbox, "send_mail", down)
        send_due_mail()
    send_due_mail()
    assert (mailoutbox, Mail.objects.get().last_error) == ([], "Connection refused")
    Mail.objects.update(due_at=timezone.now() - timedelta(seconds=1))
    send_due_mail()
    assert len(mailoutbox) == 1


def test_a_refused_address_holds_up_no_other(db, mailoutbox, monkeypatch):
    send_mail = outbox.send_mail

    def choosy(subject, body, sender, recipients):
        if recipients == ["a@example.com"]:
            raise smtplib.SMTPRecipientsRefused({})
        send_mail(subject, body, sender, recipients)

    monkeypatch.setattr(outbox, "send_mail", choosy)
    queue_mail(["a@example.com", "b@example.com"], "Subject", "Text")
    send_due_mail()
    assert ([mail.to for mail in mailoutbox], Mail.objects.get().recipient) == ([["b@example.com"]], "a@example.com")
