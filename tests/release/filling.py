"""Fills a database with one of everything, all made up.

Only the release runs this. Its imports name the release's modules, and do not follow when today's are moved.
"""
# ruff: noqa: I001

import re
from unittest import mock

from celery.signals import before_task_publish
from django.apps import apps
from django.test import Client

TABLE = "name,frequency_mhz,power_w,east_ft,north_ft,height_ft\nImported,136.9,5,-9000,0,30\n"
AREA = {"west_ft": 8990, "east_ft": 9010, "south_ft": 490, "north_ft": 510}
# What only each owner and the coordinators may read of its stations at EX2.
SECRETS = {
    "airline": ["6.125", "LMR-600", "Bravo net"],
    "neighbour": ["17.25 W", "RG-58", "Modern VHF", "Older VHF", "Charlie net", "N's Notch", "N's cable"],
    "nobody": ["19.375", "LDF5-50A", "Aircraft VHF", "Joe's ramp's cable"],
}


def station(name, frequency_mhz, east_ft, north_ft=0, **more):
    place = {"east_ft": east_ft, "north_ft": north_ft, "height_ft": 30}
    return {"name": name, "frequency_mhz": frequency_mhz, "power_w": 5} | place | more


def quiet(number):
    """Far from everything."""
    return station(f"Q{number}", f"{136.5 + 0.025 * number**2 % 0.475:.3f}", 9000, 4000 * number - 20_000)


def fitted(radio, filters, cable, **more):
    return {"radio": radio, "filters": filters, "cable": cable, "cable_length_ft": 83} | more


CROWDED = {
    "Charlie Cargo": [
        station("N", "130.400", 43, power_w=17.25, network="Charlie net", installed_on="2015-03-01")
        | fitted("Modern VHF", "Notch cavity @ 130.650; Notch cavity @ 131.000", "RG-58"),
        station("Old", "120.300", 0, 3, radio="Older VHF"),  # its oscillator is on 131.000, and in B's near field
    ],
    "Dune Regional": [
        station("Joe's ramp", "131.050", 0, 70, power_w=19.375, duty_cycle=0.2)
        | fitted("Aircraft VHF", "C2037 1.7 dB; Isolator", "LDF5-50A"),
        station("Military", "262.000", -30, service="uhf", role="receiver", power_w=None),  # on B's harmonic
        {"name": "Nowhere", "frequency_mhz": "129.800"},
    ],
    "Bravo Airways": [
        station("Joe", "131.600", 0, -60, power_w=6.125, network="Bravo net")
        | fitted("Default VHF", "Notch cavity @ 131.850; Bandpass cavity", "LMR-600"),
        station("Twin", "131.000", 3000),
    ],
}


class Office:
    """The people of two airports, acting through the API."""

    def __init__(self):
        from afc.demo.example import make_example_airport
        from sites.people.tokens import issue_token
        from tests.helpers import make_user

        self.ex1 = make_example_airport()
        self.ex2 = type(self.ex1).objects.create(code="EX2", name="Crowded roof (made up)", latitude=40, longitude=-100)
        self.users = {
            "administrator": make_user("administrator", administrator=True),
            "coordinator": make_user("coordinator", coordinates=[self.ex1, self.ex2]),
            "reader": make_user("reader", reads=[self.ex1]),
            "airline": make_user("airline", member_of="Bravo Airways"),
            "neighbour": make_user("neighbour", member_of="Charlie Cargo"),
        }
        self.tokens = {
            name: issue_token(user, "Made up", read_only=name == "reader")[1] for name, user in self.users.items()
        }
        self.working = True

    def call(self, who, method, path, **body):
        from tests.helpers import run_jobs

        client = Client(headers={"Authorization": f"Bearer {self.tokens[who]}"})
        send = getattr(client, method)
        answer = send(f"/api/v1/{path}/", body, **{} if method == "get" else {"content_type": "application/json"})
        assert answer.status_code < 300, (path, answer.content)
        if self.working:
            run_jobs()
        return answer.json()

    def post(self, who, path, **body):
        return self.call(who, "post", path, **body)

    def propose(self, *stations, who="airline", airport="EX1", **more):
        return f"proposals/{self.post(who, 'proposals', airport=airport, stations=stations, **more)['id']}"

    def study_of(self, proposal):
        return self.call("coordinator", "get", proposal)["study_id"]

    def approve(self, proposal, **more):
        reason = "Accepted for the café’s trial."
        self.post("coordinator", f"{proposal}/approve", reason=reason, study_id=self.study_of(proposal), **more)
        return proposal

    def install(self, proposal):
        items = self.call("coordinator", "get", f"{self.approve(proposal)}/inspection")["items"]
        answers = {item["key"]: "yes" for item in items}
        self.call("coordinator", "patch", f"{proposal}/inspection", answers=answers, notes="Neat work.")
        self.post("coordinator", f"{proposal}/install")
        return proposal

    def answer(self, proposal, answer):
        concurrences = apps.get_model("analysis.Concurrence").objects.filter(licensee__name="Charlie Cargo")
        concurrence = concurrences.get(proposal=proposal.split("/")[1])
        self.post("neighbour", f"concurrences/{concurrence.pk}/answer", answer=answer, comment="We have looked.")


def fill():
    """Returns what the people hold outside the database, and the messages that the broker holds."""
    from sites.jobs.recovery import resend_queued_jobs
    from tests.helpers import PASSWORD

    office = Office()
    _proposals_in_each_state(office)
    waiting = _crowded_roof(office)
    held = {"password": PASSWORD, "tokens": office.tokens, "secrets": SECRETS, "waiting": waiting, "messages": []}
    held |= _searches(office, waiting)
    _people(office, held)

    def note_message(sender, body, **_):
        held["messages"].append({"task": sender, "args": body[0], "kwargs": body[1]})

    before_task_publish.connect(note_message)
    office.working = False
    office.propose(quiet(9))
    with mock.patch("sites.importing.actions.AT_ONCE_BYTES", 0):  # or a small table is read at once
        _searches(office, waiting, move_across_ft=50)
    resend_queued_jobs()
    return held


def _proposals_in_each_state(office):
    from tests.helpers import STATION_B

    post = office.post
    post("coordinator", f"{office.install(office.propose(quiet(1)))}/decommission", reason="The gate has closed.")
    office.install(office.propose(quiet(2), quiet(3)))
    post("coordinator", f"{office.propose(quiet(4))}/reject", reason="No room on that roof.")
    post("airline", f"{office.propose(quiet(5))}/withdraw", reason="Not needed.")
    revised = office.propose(quiet(6))
    post("airline", f"{revised}/revisions", stations=[quiet(6) | {"power_w": 7}], note="A little more power.")
    post("coordinator", f"{revised}/request-changes", reason="State the cable.")
    office.propose({"name": "Half done", "power_w": "+37 dBm"}, draft=True)
    example = office.propose(STATION_B)
    post("airline", f"{example}/comments", text="Is <this> & that in order?")
    office.answer(example, "agreed")
    office.approve(example, conditions=["Tag the antenna."])
    office.approve(office.propose(quiet(2) | {"power_w": 10}))
    office.propose(removals=["Q3"])
    post("coordinator", "studies", airport="EX1")


def _crowded_roof(office):
    """Studies that are rich in what one licensee must not learn of another."""
    from tests.helpers import add_stations

    add_stations(office.ex2, [row | {"licensee": name} for name, rows in CROWDED.items() for row in rows])
    # From here on, the notches 250 kHz from N and Joe get no credit, and a note says so.
    apps.get_model("sites.FilterType").objects.filter(name="Notch cavity").update(min_notch_offset_hz=300_000)
    office.ex2.runways.create(
        name="09/27", start_latitude=40, start_longitude=-100.01, end_latitude=40, end_longitude=-100
    )
    office.post("coordinator", "pairs", airport="EX2", antenna_a="N", antenna_b="Joe", isolation_db=33.3)
    office.post("coordinator", "studies", airport="EX2")
    b = station("B", "131.000", 0, power_w=7) | fitted("Default VHF", "Notch cavity @ 130.400", "LMR-400")
    waiting = office.propose(b, airport="EX2")
    office.post("coordinator", f"{waiting}/measurements", antenna="B", other_antenna="N", isolation_db=28.5)
    office.answer(waiting, "objected")
    office.propose(station("Cargo", "131.600", 20, 20), who="neighbour", airport="EX2", removals=["Old"])
    return waiting


def _searches(office, proposal, **limits):
    """One job of each kind."""
    post, wanted = office.post, {"airport": "EX1", "station": station("Sought", "136.500", 9000)}
    asked = {"limits": limits} if limits else {}
    post("airline", "channel-searches", **wanted)
    post("airline", "spot-searches", **wanted, area=AREA)
    post("coordinator", "study-rounds")
    post("coordinator", "studies", airport="EX1")
    return {
        "remedies": post("airline", f"studies/{office.study_of(proposal)}/remedies", **asked)["id"],
        "import": post("coordinator", "imports", airport="EX1", text=TABLE)["id"],
    }


def _people(office, held):
    own = apps.get_model("sites.Transmitter").objects.get(name="Joe")
    report = {"station": own.pk, "description": "Two voices at once."}
    headers = {"Authorization": f"Bearer {office.tokens['airline']}", "Idempotency-Key": "voices"}
    assert Client(headers=headers).post("/api/v1/interference-reports/", report, "application/json").status_code == 201
    assert (
        Client(headers=headers).get(f"/api/v1/studies/{office.study_of(held['waiting'])}/report.pdf").status_code == 200
    )
    office.post("coordinator", "invitations", email="invited@example.com", kind="read_only", airport="EX1")
    mail = apps.get_model("sites.Mail").objects.get(recipient="invited@example.com")
    held["invitation"] = re.search(r"/invitation/\S+", mail.body)[0]
    apps.get_model("sites.AccessRequest").objects.create(name="Desk", email="desk@example.com", organisation="Echo")
    browser = Client()
    assert browser.post("/login/", {"username": "coordinator", "password": held["password"]}).status_code == 302
    held["cookies"] = {name: cookie.value for name, cookie in browser.cookies.items()}
