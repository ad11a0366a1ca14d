"""Short ways to act on a proposal through the API, and to read what came of it."""

from sites.models import Mail
from tests.helpers import api_for, run_jobs


def read(user, path):
    answer = api_for(user).get(f"/api/v1/{path}")
    assert answer.status_code == 200, answer.content
    return answer.json()


def call(user, method, path, status=None, **body):
    """The answer's JSON. Without `status`, the call has to succeed."""
    answer = getattr(api_for(user), method)(f"/api/v1/{path}", body)
    assert answer.status_code == status if status else answer.status_code < 300, answer.content
    return answer.json() if answer.content else None


def act(user, proposal, verb, status=None, **body):
    return call(user, "post", f"proposals/{proposal.pk}/{verb}/", status, **body)


def shown(user, proposal):
    return read(user, f"proposals/{proposal.pk}/")


def whole_airport_study(coordinator, airport="EX1"):
    study = call(coordinator, "post", "studies/", airport=airport)
    run_jobs()
    return f"studies/{study['id']}/"


def events(user, *actions):
    """The events of these actions that the user can read, oldest first."""
    return [event for event in read(user, "events/?since=0")["results"] if event["action"] in actions]


def take_mail(user):
    """The subject and body of each mail to the user since this was last asked."""
    waiting = Mail.objects.filter(recipient=user.email).order_by("pk")
    texts = [f"{mail.subject}\n{mail.body}" for mail in waiting]
    waiting.delete()
    return texts
