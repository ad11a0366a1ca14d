"""Who may use each route. A route that is not stated here fails the walk."""

from typing import NamedTuple

from tests.routes.world import FAR, TABLE


class Policy(NamedTuple):
    allowed: frozenset[str]
    hidden_from: frozenset[str] = frozenset()  # these get exactly 404; any other refusal may be a 403


def roles(names):
    return frozenset(names.split())


ADMINISTRATOR = roles("administrator")
_COORDINATORS = roles("administrator coordinator")
_OVERSEERS = _COORDINATORS | {"reader"}
_MEMBERS = roles("airline neighbour")
_USERS = _OVERSEERS | _MEMBERS | roles("outsider roleless")
_STRANGERS = roles("outsider roleless")
_RIVALS = _STRANGERS | {"neighbour"}
EVERYONE = _USERS | {"nobody"}

PUBLIC = Policy(EVERYONE)
NO_ONE = Policy(frozenset())
USERS = Policy(_USERS)  # lists and the like, which hold only what their reader may see
ANY_ROLE = Policy(_USERS - {"roleless"})
ANY_COORDINATOR = Policy(_COORDINATORS | {"outsider"})
APPLICANTS = Policy(_COORDINATORS | _MEMBERS | {"outsider"})
COORDINATORS = Policy(_COORDINATORS)
OVERSEERS = Policy(_OVERSEERS)
AT_EX1 = Policy(_OVERSEERS | _MEMBERS)
OWNER_READS = Policy(_OVERSEERS | {"airline"})
OWNER_WRITES = Policy(_COORDINATORS | {"airline"})
AIRLINE_ALONE = Policy(roles("airline"), _USERS - {"airline"})
HOOK_OWNER = Policy(roles("airline administrator"), _USERS - {"airline", "administrator"})
# The airline's waiting proposal, and all that hangs from it.
PARTIES_READ = Policy(_OVERSEERS | {"airline"}, _RIVALS)
PARTIES_WRITE = Policy(_COORDINATORS | {"airline"}, _RIVALS)
OVERSEEN = Policy(_OVERSEERS, _RIVALS)
DECIDERS = Policy(_COORDINATORS, _RIVALS)
ASKED_READ = Policy(_OVERSEERS | {"neighbour"}, _STRANGERS)
ASKED_WRITE = Policy(_COORDINATORS | {"neighbour"}, _STRANGERS)

REASON = {"reason": "For the test."}
MARKING = REASON | {"airport": "EX1", "stations": []}
NEW_STATION = FAR | {"name": "New", "north_ft": 3000}
CONTENTS = {"stations": [NEW_STATION]}
PROPOSAL = CONTENTS | {"airport": "EX1", "licensee": "Bravo Airways"}
SEARCH = {"airport": "EX1", "station": NEW_STATION}


def route(path, body=None, **methods):
    return path, body or {}, methods


def api(path, body=None, **methods):
    return route(f"/api/v1/{path}", body, **methods)


def form(path, policy, body=None):
    return route(path, body, get=policy, post=policy)


def catalogue(noun, name):
    writes = {"get": ANY_ROLE, "patch": ANY_COORDINATOR}
    return [
        api(f"{noun}-types/", get=USERS, post=ANY_COORDINATOR),
        api(f"{noun}-types/{{{noun}}}/", **writes, delete=ANY_COORDINATOR),
        api(f"{noun}-types/by-name/{name}/", **writes),
    ]


# The airline's attachments: who reads each, and who removes it.
FILES = [
    *(
        (f"{{{subject}_file}}", PARTIES_READ, PARTIES_WRITE)
        for subject in ("proposal", "inspection", "station", "report")
    ),
    ("{draft_file}", AIRLINE_ALONE, AIRLINE_ALONE),
]

PAGES = [
    *(route(f"/attachments/{file}/{part}", get=reads) for file, reads, _ in FILES for part in ("", "thumbnail/")),
    *(route(f"/attachments/{file}/remove/", post=removes) for file, _, removes in FILES),
    *(
        route(f"/attachments/of/{subject}/", get=PARTIES_READ, post=PARTIES_WRITE)
        for subject in (
            "proposal/{proposal}",
            "inspection/{approved}",
            "station/{station}",
            "interference_report/{report}",
        )
    ),
    form("/attachments/of/proposal/{draft}/", AIRLINE_ALONE),
    route("/healthz", get=PUBLIC),
    route("/readyz", get=PUBLIC),
    route("/login/state/", get=PUBLIC),
    *(route(path, get=NO_ONE) for path in ("/metrics", "/login/sso/", "/login/sso/callback/")),  # off until set up
    route("/login/done/", get=USERS),
    form("/login/link/x/", PUBLIC),
    *(form(path, PUBLIC) for path in ("/login/", "/password/", "/password/x/y/", "/access/", "/invitation/x/")),
    *(route(path, get=Policy(ADMINISTRATOR)) for path in ("/admin/", "/admin/login/")),
    route("/admin/password_change/", get=USERS),
    form("/setup/guess/", NO_ONE),
    *(route(path, post=USERS) for path in ("/logout/", "/admin/logout/")),
    form("/account/", USERS),
    form("/account/password/", USERS),
    form("/webhooks/", USERS),
    form("/webhooks/{webhook}/", HOOK_OWNER),
    route("/account/tokens/{token}/revoke/", post=AIRLINE_ALONE),
    form("/people/", ANY_COORDINATOR),
    form("/people/requests/{request}/", ANY_COORDINATOR),
    route("/people/roles/{role}/withdraw/", post=COORDINATORS),
    route("/people/invitations/{invitation}/withdraw/", post=COORDINATORS),
    *(route(f"/{path}", get=USERS) for path in ("", "search/?q=131", "search/?q=Zulu", "inbox/", "proposals/")),
    *(route(f"/{path}/", get=USERS) for path in ("airports", "licensees", "equipment", "stations", "record")),
    route("/api/v1/docs/", get=USERS),
    form("/airports/new/", ANY_COORDINATOR),
    route("/airports/EX1/edit/", get=OVERSEERS, post=COORDINATORS),
    route("/airports/EX1/criteria/", get=OVERSEERS, post=COORDINATORS),
    form("/licensees/new/", ANY_COORDINATOR),
    route("/licensees/{licensee}/", get=ANY_ROLE),
    form("/licensees/{licensee}/edit/", OWNER_WRITES),
    form("/licensees/{licensee}/names/", COORDINATORS),
    form("/licensees/{licensee}/merge/", COORDINATORS),
    form("/equipment/models/", ANY_COORDINATOR),
    form("/equipment/cables/new/", ANY_COORDINATOR),
    route("/equipment/cables/{cable}/", get=ANY_ROLE),
    form("/equipment/cables/{cable}/edit/", ANY_COORDINATOR),
    form("/equipment/cables/{cable}/delete/", ANY_COORDINATOR),
    route("/stations/{station_a}/", get=AT_EX1),
    form("/stations/{station}/edit/", COORDINATORS),
    form("/stations/{station}/decommission/", COORDINATORS),
    route("/stations/{station}/findings/", get=OWNER_READS),
    route("/stations/{station_a}/labels/", get=AT_EX1),
    form("/airports/EX1/stations/new/", COORDINATORS),
    route("/airports/EX1/unusual/", get=OVERSEERS, post=COORDINATORS),
    route("/airports/EX1/antennas/", get=OVERSEERS),
    route("/antennas/{antenna}/", get=OWNER_READS),
    form("/antennas/{antenna}/edit/", COORDINATORS),
    form("/antennas/{antenna}/remove/", COORDINATORS),
    route("/airports/EX1/pairs/", get=OVERSEERS),
    form("/airports/EX1/pairs/new/", COORDINATORS),
    form("/pairs/{pair}/edit/", COORDINATORS),
    route("/airports/EX1/roofs/", get=AT_EX1),
    *(form(f"/airports/EX1/{nouns}/new/", COORDINATORS) for nouns in ("roofs", "gates")),
    route("/positions/read/", post=USERS),
    form("/map-background/", Policy(ADMINISTRATOR)),
    form("/airports/EX1/roofs/draw/", COORDINATORS),
    form("/airports/EX1/picture/", COORDINATORS),
    route("/airports/EX1/picture.webp", get=AT_EX1),
    form("/imports/pictures/EX1/", COORDINATORS),
    form("/roofs/{roof}/edit/", COORDINATORS),
    form("/gates/{gate}/edit/", COORDINATORS),
    form("/imports/maps/EX1/new/", COORDINATORS),
    form("/imports/maps/{map_upload}/", Policy(roles("coordinator"), _USERS - {"coordinator"})),
    form("/imports/new/", ANY_COORDINATOR),
    route("/imports/{import}/", get=COORDINATORS),
    route("/imports/{import}/report.csv", get=COORDINATORS),
    *(route(f"/imports/{{import}}/{step}/", post=COORDINATORS) for step in ("answer", "restart", "apply", "discard")),
    route("/airports/EX1/listings/", get=OVERSEERS, post=COORDINATORS),
    route("/airports/EX1/unlocated/", get=OVERSEERS, post=COORDINATORS),
    route("/airports/EX1/left-out/", get=OVERSEERS, post=COORDINATORS),
    route("/left-out/{left_out}/", get=OVERSEERS, post=COORDINATORS),
    form("/airports/EX1/placing/", COORDINATORS),
    *(route(f"/airports/EX1/export.{kind}", get=AT_EX1) for kind in ("csv", "xlsx", "geojson", "kml")),
    route("/station-template.csv", get=USERS),
    route("/airports/EX1/", get=OVERSEERS),
    route("/airports/EX1/accepted/", get=OVERSEERS, post=COORDINATORS),
    form("/studies/{airport_study}/accept/", COORDINATORS),
    route("/airports/EX1/study/", post=COORDINATORS),
    route("/studies/{airport_study}/", get=OVERSEERS),
    *(
        route(f"/studies/{{study}}/{path}", get=PARTIES_READ)
        for path in (
            *("", "findings/1/", "findings.csv", "findings.xlsx", "report.pdf", "survey/", "survey/products.csv"),
            *("remedies/part/", "findings/1/remedies/"),
        )
    ),
    route("/studies/{airport_study}/findings/", get=OVERSEERS),
    route("/studies/{airport_study}/findings/picked/?station=A", get=OVERSEERS),
    form("/studies/{study}/remedies/", PARTIES_READ),
    route("/remedy-searches/{remedy_search}/plans/1/", get=PARTIES_WRITE, post=PARTIES_WRITE),
    form("/proposals/new/", APPLICANTS),
    route("/proposals/{proposal}/", {"action": "withdraw"}, get=PARTIES_READ, post=PARTIES_WRITE),
    route("/proposals/{proposal}/", {"action": "approve"}, post=DECIDERS),
    route("/proposals/{draft}/", get=AIRLINE_ALONE),
    form("/proposals/{draft}/edit/", AIRLINE_ALONE),
    form("/proposals/{draft}/edit/1/radio/", AIRLINE_ALONE),
    form("/proposals/{draft}/edit/1/basics/", AIRLINE_ALONE),
    form("/proposals/{draft}/offer/1/", AIRLINE_ALONE),
    form("/proposals/{proposal}/measurements/", DECIDERS),
    route("/proposals/{approved}/inspection/", get=PARTIES_READ, post=DECIDERS),
    form("/proposals/{approved}/installation/", PARTIES_WRITE),
    form("/proposals/{approved}/as-built/{reserved}/", PARTIES_WRITE),
    route("/proposals/{proposal}/labels/", get=PARTIES_READ),
    route("/concurrences/{concurrence}/", {"answer": "agreed", "comment": "Yes."}, get=ASKED_READ, post=ASKED_WRITE),
    form("/airports/EX1/best-channel/", AT_EX1),
    form("/airports/EX1/best-spot/", AT_EX1),
    route("/plan-roof/", get=USERS),
    form("/airports/EX1/plan-roof/", AT_EX1),
    route("/roof-searches/{roof_search}/", get=AIRLINE_ALONE),
    route("/channels/130.400/", get=ANY_ROLE),
    route("/channel-searches/{channel_search}/", get=AIRLINE_ALONE),
    route("/spot-searches/{spot_search}/", get=AIRLINE_ALONE),
    route("/interference/", get=USERS),
    form("/interference/new/", APPLICANTS),
    route("/interference/unknown-transmitter/", get=USERS),
    route("/interference/{report}/", get=OWNER_READS, post=OWNER_WRITES),
    form("/operations/", ANY_COORDINATOR),
]

_LISTS = "roles access-requests antennas events concurrences removal-tasks inbox me schema"
ENDPOINTS = [
    api("webhooks/", {"target_url": "https://receiver.invalid/", "active": False}, get=USERS, post=USERS),
    api("webhooks/{webhook}/", get=HOOK_OWNER, patch=HOOK_OWNER, delete=HOOK_OWNER),
    api("webhooks/{webhook}/deliveries/", get=HOOK_OWNER),
    *(api(f"webhooks/{{webhook}}/{step}/", post=HOOK_OWNER) for step in ("test", "replace-secret")),
    api("stations/sync/", {"airport": "EX1", "stations": [NEW_STATION | {"external_id": "1"}]}, post=COORDINATORS),
    api("attachments/", get=USERS, post=USERS),  # the walk sends no file: tests/attachments has who may
    *(api(f"attachments/{file}/", get=reads, delete=removes) for file, reads, removes in FILES),
    *(api(f"attachments/{file}/{part}/", get=reads) for file, reads, _ in FILES for part in ("content", "thumbnail")),
    *(api(f"{name}/", get=USERS) for name in _LISTS.split()),
    api("search/?q=131", get=USERS),
    api("channels/130.400/", get=ANY_ROLE),
    api("tokens/", get=USERS, post=USERS),
    api("tokens/{token}/", delete=AIRLINE_ALONE),
    api("roles/{role}/", delete=COORDINATORS),
    api("invitations/", get=USERS, post=ANY_COORDINATOR),
    api("invitations/{invitation}/", delete=COORDINATORS),
    *(api(f"access-requests/{{request}}/{verb}/", post=ANY_COORDINATOR) for verb in ("admit", "decline")),
    api("airports/", {"code": "KORD"}, get=USERS, post=ANY_COORDINATOR),
    api("airports/EX1/", get=AT_EX1, patch=COORDINATORS),
    api("airports/EX1/criteria/", get=OVERSEERS, patch=COORDINATORS),
    api("airports/EX1/dashboard/", get=OVERSEERS),
    api("airports/EX1/conflicts/", get=OVERSEERS),
    api("airports/EX1/conflicts/withdraw/", {"findings": ["x"]}, post=COORDINATORS),
    api("acceptances/", get=USERS),
    api("acceptances/", REASON | {"study_id": "{airport_study}", "all": True, "review_on": "x"}, post=COORDINATORS),
    api("acceptances/{acceptance}/", get=OVERSEERS, delete=COORDINATORS),
    api("airports/EX1/export.csv", get=AT_EX1),
    api("airports/EX1/stations/A/", NEW_STATION | {"name": "A"}, get=AT_EX1, put=COORDINATORS, patch=COORDINATORS),
    api("station-template.csv", get=USERS),
    api("licensees/", {"name": "Echo"}, get=USERS, post=ANY_COORDINATOR),
    api("licensees/{licensee}/", get=ANY_ROLE, patch=OWNER_WRITES),
    api("licensees/{licensee}/merge/", REASON | {"into": "Alpha Air"}, post=COORDINATORS),
    *(api(f"licensees/{{licensee}}/{verb}-name/", {"name": "BRV"}, post=COORDINATORS) for verb in ("add", "remove")),
    api("licensees/by-name/Bravo Airways/", get=ANY_ROLE, patch=OWNER_WRITES),
    *catalogue("radio", "Default VHF"),
    api("radio-models/", get=USERS, post=ANY_COORDINATOR),
    api("radio-models/untied/", get=USERS),
    api("radio-models/{radio_model}/", get=ANY_ROLE, delete=ANY_COORDINATOR),
    *catalogue("filter", "Isolator"),
    *catalogue("cable", "LMR-400"),
    api("stations/", NEW_STATION | {"airport": "EX1"}, get=USERS, post=COORDINATORS),
    api("stations/{station_a}/", get=AT_EX1, patch=COORDINATORS),
    api("stations/{station}/decommission/", REASON, post=COORDINATORS),
    *(api(f"stations/{{station}}/{part}/", get=OWNER_READS) for part in ("neighbours", "findings")),
    api("stations/{station_a}/labels/", get=AT_EX1),
    api("antennas/{antenna}/", get=OWNER_READS, patch=COORDINATORS),
    api("antennas/{antenna}/remove/", post=COORDINATORS),
    api(
        "pairs/", {"airport": "EX1", "antenna_a": "A", "antenna_b": "C", "distance_ft": 9}, get=USERS, post=COORDINATORS
    ),
    api("pairs/{pair}/", get=OVERSEERS, patch=COORDINATORS, delete=COORDINATORS),
    api("events/{event}/", get=PARTIES_READ),
    *(api(f"{nouns}/", {"airport": "EX1"}, get=USERS, post=COORDINATORS) for nouns in ("roofs", "gates")),
    api("roofs/{roof}/", get=AT_EX1, patch=COORDINATORS, delete=COORDINATORS),
    api("gates/{gate}/", get=AT_EX1, patch=COORDINATORS, delete=COORDINATORS),
    api("imports/maps/", {"airport": "EX1", "text": "{}"}, post=COORDINATORS),
    api("imports/", {"text": TABLE}, get=USERS, post=ANY_COORDINATOR),
    api("imports/{import}/", get=COORDINATORS, patch=COORDINATORS, delete=COORDINATORS),
    api("imports/{import}/apply/", post=COORDINATORS),
    api("listings/", get=USERS),
    api("listings/{listing}/", get=OVERSEERS),
    api("listings/{listing}/settle/", {"action": "dismiss"}, post=COORDINATORS),
    api("left-out-rows/", get=USERS),
    api("left-out-rows/{left_out}/", get=OVERSEERS),
    *(api(f"left-out-rows/{{left_out}}/{step}/", REASON, post=COORDINATORS) for step in ("mend", "dismiss", "reopen")),
    api("unplaced-marks/", MARKING | {"kind": "elsewhere"}, get=USERS, post=COORDINATORS),
    api("unplaced-marks/remove/", MARKING, post=COORDINATORS),
    api("proposals/", PROPOSAL, get=USERS, post=OWNER_WRITES),
    api("proposals/precheck/", PROPOSAL, post=OWNER_WRITES),
    api("proposals/{proposal}/", get=PARTIES_READ, delete=PARTIES_WRITE),
    api("proposals/{draft}/draft/", CONTENTS, get=AIRLINE_ALONE, put=AIRLINE_ALONE, delete=AIRLINE_ALONE),
    api("proposals/{draft}/submit/", post=AIRLINE_ALONE),
    api("proposals/{proposal}/revisions/", CONTENTS, get=PARTIES_READ, post=PARTIES_WRITE),
    api("proposals/{proposal}/precheck/", CONTENTS, post=PARTIES_WRITE),
    api("proposals/{proposal}/comments/", {"text": "Hello."}, get=PARTIES_READ, post=PARTIES_WRITE),
    *(api(f"proposals/{{proposal}}/{verb}/", post=PARTIES_WRITE) for verb in ("copy", "restudy", "withdraw")),
    api("proposals/{proposal}/decommission/", REASON, post=DECIDERS),
    *(
        api(f"proposals/{{proposal}}/{verb}/", REASON, post=DECIDERS)
        for verb in ("approve", "reject", "request-changes")
    ),
    api("proposals/{proposal}/conditions/", {"conditions": ["Earth it."]}, post=DECIDERS),
    api("proposals/{proposal}/conditions/{condition}/", delete=DECIDERS),
    api("proposals/{proposal}/measurements/", {"antenna": "x", "other_antenna": "A"}, get=OVERSEEN, post=DECIDERS),
    api("proposals/{proposal}/measurements/{measurement}/", delete=DECIDERS),
    api("proposals/{approved}/inspection/", get=PARTIES_READ, patch=DECIDERS),
    api("proposals/{approved}/inspection/installer/", patch=PARTIES_WRITE),
    api("proposals/{approved}/inspection/ready/", post=PARTIES_WRITE),
    api("proposals/{approved}/inspection/as-built/", {"station": "Reserved", "power_w": 4}, post=PARTIES_WRITE),
    api("proposals/{approved}/inspection/send-back/", REASON, post=DECIDERS),
    api("proposals/{approved}/install/", post=DECIDERS),
    api("proposals/{proposal}/labels/", get=PARTIES_READ),
    api("proposals/{proposal}/ask-neighbours/", post=PARTIES_WRITE),
    api("concurrences/{concurrence}/", get=ASKED_READ),
    api("concurrences/{concurrence}/answer/", {"answer": "agreed", "comment": "Yes."}, post=ASKED_WRITE),
    api("removal-tasks/{removal}/", get=PARTIES_READ),
    api("removal-tasks/{removal}/finish/", post=PARTIES_WRITE),
    api("studies/", {"airport": "EX1"}, get=USERS, post=COORDINATORS),
    api("studies/{airport_study}/", get=OVERSEERS),
    api("studies/{airport_study}/isolation/?station=A", get=OVERSEERS),
    *(
        api(f"studies/{{study}}/{path}", get=PARTIES_READ)
        for path in (
            "",
            "findings/",
            "findings/1/",
            "findings.csv",
            "report.pdf",
            "survey/",
            "survey/csv/",
            "survey/products/",
        )
    ),
    api("studies/{study}/remedies/", get=PARTIES_READ, post=PARTIES_READ),
    api("remedy-searches/{remedy_search}/", get=PARTIES_READ),
    api("remedy-searches/{remedy_search}/take-up/", {"plan": 1}, post=PARTIES_WRITE),
    api("roof-searches/", {"airport": "EX1", "stations": [NEW_STATION | {"licensee": "Bravo Airways"}]}, post=AT_EX1),
    api("roof-searches/{roof_search}/", get=AIRLINE_ALONE),
    api("roof-searches/{roof_search}/propose/", post=AIRLINE_ALONE),
    *(api(f"{kind}-searches/", SEARCH, post=AT_EX1) for kind in ("channel", "spot", "offer")),
    *(api(f"{kind}-searches/{{{kind}_search}}/", get=AIRLINE_ALONE) for kind in ("channel", "spot", "offer")),
    api("interference-reports/", {"station": "{station}", "description": "Hiss."}, get=USERS, post=OWNER_WRITES),
    api("interference-reports/{report}/", get=OWNER_READS, patch=OWNER_WRITES),
    api("interference-reports/{report}/suspects/", get=OWNER_READS),
    api("interference-reports/{report}/reopen/", REASON, post=OWNER_WRITES),
    api("interference-reports/{report}/resolve/", post=OWNER_WRITES),
    api("unknown-transmitters/?heard_mhz=146.70&known_mhz=146.52", get=USERS),
    api("study-rounds/", post=ANY_COORDINATOR),
    api("study-rounds/{round}/", get=COORDINATORS),
]
