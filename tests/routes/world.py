"""One of everything at EX1, made through the API, with marks that show when a secret gets out."""

from django.contrib.auth.models import User

from analysis.models import ConflictAcceptance, Study
from analysis.proposals.models import Concurrence, RemovalTask
from sites.models import (
    AccessRequest,
    Airport,
    CableType,
    FilterType,
    Invitation,
    Licensee,
    RadioModel,
    RadioType,
    Transmitter,
)
from sites.roofs.importing.services import keep_upload
from tests.attachments.made_up import attach, photo
from tests.helpers import STATION_B, add_stations, api_for, make_user, run_jobs
from tests.maps.made_up import lay_picture
from tests.roofs.made_up import box, feature, geojson, position

PENDING_NAME = "Zulu-pending"  # the station of the airline's waiting proposal
DRAFT_NAME = "Zulu-draft"
NEIGHBOUR_POWER_W = "19.375"  # A's, which no tag shows
FAR = {"frequency_mhz": "136.500", "power_w": 5, "east_ft": 9000, "north_ft": 0, "height_ft": 30}
LISTED = {"name": "Listed", "frequency_mhz": "136.800", "role": "transceiver", "service": "enroute"}
TABLE = "name,frequency_mhz,power_w,east_ft,north_ft,height_ft\nImported,136.9,5,-9000,0,30\n"


def make_users(ex1):
    elsewhere = Airport.objects.create(code="EX2", name="Another made-up airport", latitude=40, longitude=-100)
    return {
        "administrator": make_user("administrator", administrator=True),
        "coordinator": make_user("coordinator", coordinates=[ex1]),
        "reader": make_user("reader", reads=[ex1]),
        "airline": make_user("airline", member_of="Bravo Airways"),
        "neighbour": make_user("neighbour", member_of="Charlie Cargo"),
        "outsider": make_user("outsider", coordinates=[elsewhere]),
        "roleless": make_user("roleless"),
    }


def make_world(ex1, users):
    """The ids that the routes take, by the names that the expectations use."""
    clients = {name: api_for(users[name]) for name in ("coordinator", "airline")}

    def post(who, path, **body):
        answer = clients[who].post(f"/api/v1/{path}/", body)
        assert answer.status_code < 300, (path, answer.content)
        run_jobs()
        return answer.json()

    def propose(**station):
        return post("airline", "proposals", airport="EX1", stations=[station])["id"]

    lay_picture(ex1)
    outline = box(ex1, -20_000, 0, -19_900, 100)
    roof = post("coordinator", "roofs", airport="EX1", name="Shed", outline=outline)["id"]
    gate = post("coordinator", "gates", airport="EX1", name="Z1", **position(ex1, -20_000, 0))["id"]
    a = {"name": "A", "licensee": "Alpha Air", "frequency_mhz": "130.4", "east_ft": 0, "north_ft": 0, "height_ft": 30}
    add_stations(ex1, [a | {"power_w": NEIGHBOUR_POWER_W}, FAR | {"name": "Own", "licensee": "Bravo Airways"}])
    approved = propose(**FAR | {"name": "Reserved", "frequency_mhz": "136.900", "east_ft": -9000})
    post("coordinator", f"proposals/{approved}/approve", reason="Fine.", study_id=Study.objects.latest("pk").pk)
    pair = post("coordinator", "pairs", airport="EX1", antenna_a="C", antenna_b="D", distance_ft=3000)["id"]
    proposal = propose(**STATION_B | {"name": PENDING_NAME})
    post("coordinator", f"proposals/{proposal}/measurements", antenna=PENDING_NAME, other_antenna="C", distance_ft=999)
    post("coordinator", f"proposals/{proposal}/conditions", conditions=["Tag it."])
    study = Study.objects.filter(proposal=proposal).latest("pk")
    own = Transmitter.objects.get(name="Own")
    wanted = {"airport": "EX1", "station": FAR | {"name": "Sought"}}
    area = {"west_ft": 8990, "east_ft": 9010, "south_ft": 490, "north_ft": 510}
    post("coordinator", "invitations", email="invited@example.com", kind="read_only", airport="EX1")
    ids = {
        "approved": approved,
        "reserved": Transmitter.objects.get(name="Reserved").pk,
        "proposal": proposal,
        "draft": post("airline", "proposals", airport="EX1", stations=[{"name": DRAFT_NAME}], draft=True)["id"],
        "study": study.pk,
        "condition": study.proposal.conditions.get().pk,
        "measurement": study.proposal.measurements.get().pk,
        "concurrence": Concurrence.objects.get(proposal=proposal, licensee__name="Charlie Cargo").pk,
        "removal": RemovalTask.objects.create(proposal_id=approved, station=own, text="Take it down.").pk,
        "airport_study": post("coordinator", "studies", airport="EX1")["id"],
        "remedy_search": post("airline", f"studies/{study.pk}/remedies")["id"],
        "channel_search": post("airline", "channel-searches", **wanted)["id"],
        "offer_search": post("airline", "offer-searches", **wanted)["id"],
        "roof_search": post("airline", "roof-searches", airport="EX1", stations=[wanted["station"]])["id"],
        "spot_search": post("airline", "spot-searches", **wanted, area=area)["id"],
        "report": post("airline", "interference-reports", station=own.pk, description="Voices.")["id"],
        "import": post("coordinator", "imports", airport="EX1", text=TABLE)["id"],
        "round": post("coordinator", "study-rounds")["id"],
        "acceptance": ConflictAcceptance.objects.create(
            airport=ex1, reason="Known.", review_on="2099-01-01", accepted_by=users["coordinator"]
        ).pk,
        "listing": ex1.listings.create(source="uls", key="1/1/1", listed=LISTED, task="not_added").pk,
        "left_out": ex1.left_out_rows.create(
            file_name="list.csv",
            number=2,
            cells=[{"header": "Power", "field": "power_w", "answer": "power_w:W", "value": NEIGHBOUR_POWER_W}],
        ).pk,
        "webhook": post("airline", "webhooks", target_url="https://receiver.invalid/", active=False)["id"],
        "roof": roof,
        "gate": gate,
        "map_upload": keep_upload(ex1, "map.json", geojson(feature(outline)), actor=users["coordinator"]).pk,
        "pair": pair,
        "station": own.pk,
        "station_a": Transmitter.objects.get(name="A").pk,
        "antenna": own.antenna_id,
        "licensee": Licensee.objects.get(name="Bravo Airways").pk,
        "radio": RadioType.objects.get(name="Default VHF").pk,
        "filter": FilterType.objects.get(name="Isolator").pk,
        "radio_model": RadioModel.objects.create(name="T6", key="t6", radio=RadioType.objects.first()).pk,
        "cable": CableType.objects.get(name="LMR-400").pk,
        "role": users["reader"].roles.get().pk,
        "invitation": Invitation.objects.get().pk,
        "request": AccessRequest.objects.create(name="Desk", email="desk@example.com", organisation="Echo").pk,
        "token": User.objects.get(username="airline").api_tokens.get().pk,
        "event": ex1.events.filter(subject_type="proposal", subject_id=proposal).earliest("pk").pk,
    }
    subjects = {
        "proposal_file": (PENDING_NAME, {"proposal": proposal}),
        "draft_file": (DRAFT_NAME, {"proposal": ids["draft"]}),
        "inspection_file": (PENDING_NAME, {"inspection": approved}),
        "station_file": (PENDING_NAME, {"station": own.pk}),
        "report_file": (PENDING_NAME, {"interference_report": ids["report"]}),
    }
    # Each file is named after a secret of those who must not see it.
    return ids | {
        key: attach(users["airline"], f"{secret}.jpg", photo(), **subject)["id"]
        for key, (secret, subject) in subjects.items()
    }
