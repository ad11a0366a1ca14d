"""What holds for every endpoint and list of the inventory."""

import json

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from rest_framework.serializers import DictField, ModelSerializer, ValidationError

from sites.base.api.serializers import StrictSerializer
from sites.base.versions import LostUpdate
from sites.errors import InputError
from sites.models import Airport, Event, Role
from tests.helpers import api_for, client_for
from tests.inventory.build import row, save

LISTS = [
    "airports",
    "licensees",
    "stations",
    "antennas",
    "pairs",
    "radio-types",
    "filter-types",
    "cable-types",
    "events",
]
CHANGES = {
    "airports": {"city": "Elsewhere"},
    "licensees": {"contact_name": "Desk"},
    "stations": {"call_sign": "W1"},
    "antennas": {"name": "Roof"},
    "pairs": {"note": "Again"},
    "radio-types": {"relative_cost": 7},
    "filter-types": {"relative_cost": 7},
    "cable-types": {"source": "A table."},
}
HOSTILE = [10**400, float("nan"), "a\0b", {"a": [1]}]


@pytest.fixture
def api(coordinator):
    api = api_for(coordinator)
    api.post("/api/v1/pairs/", {"airport": "EX1", "antenna_a": "A", "antenna_b": "C", "isolation_db": 70})
    return api


def first(api, kind):
    return api.get(f"/api/v1/{kind}/").json()["results"][0]


def test_an_answer_can_be_sent_back_and_if_match_guards_a_change(api):
    for kind, change in CHANGES.items():
        read, events = api.get(first(api, kind)["url"]), Event.objects.count()
        url, seen = read.json()["url"], {"If-Match": read["ETag"]}
        assert api.patch(url, read.json(), headers=seen).json() == read.json(), kind
        assert Event.objects.count() == events, kind
        changed = api.patch(url, change | {"reason": "Because"}, headers=seen)
        assert changed.json() == api.get(url).json() == read.json() | change | {"version": read.json()["version"] + 1}
        assert Event.objects.latest("pk").reason == "Because"
        assert api.patch(url, change, headers=seen).status_code == 412, kind
    assert api.delete(first(api, "pairs")["url"], headers={"If-Match": '"1"'}).status_code == 412


def test_huge_numbers_nul_nan_and_wrong_shapes_get_a_400_that_names_the_field(api):
    read_only = {"id", "url", "version", "code", "made_up", "contact", "details", "notices", "state", "stations"}
    read_only |= {"removed_on", "other_names", "airport", "antenna_a", "antenna_b"}
    things = [first(api, kind) for kind in CHANGES]
    criteria = "/api/v1/airports/EX1/criteria/"
    for thing in [*things, api.get(criteria).json() | {"url": criteria}]:
        fields = thing.keys() - read_only
        for value in HOSTILE:
            answer = api.generic("PATCH", thing["url"], json.dumps(dict.fromkeys(fields, value)), "application/json")
            refused = answer.json()["error"]["fields"].keys()
            figures = {name for name in fields if not isinstance(thing[name], str)}
            assert answer.status_code == 400
            assert refused >= (figures if value == 10**400 else fields) or "antennas" in thing["url"], (thing, value)
        assert api.patch(thing["url"], [1]).status_code == 400


def test_an_unknown_or_unreadable_filter_is_a_400(api):
    for kind in LISTS:
        assert api.get(f"/api/v1/{kind}/?colour=red").status_code == 400, kind
    for query in ("stations/?q=%00", "stations/?state=gone", "stations/?frequency_mhz=nan", "pairs/?airport=%00",
                  f"stations/?antenna_id={10**30}", f"events/?since={10**30}", f"events/?subject_id={10**30}",
                  "events/?to_date=9999-12-31", "events/?limit=0", f"airports/?q={'x' * 60_000}"):  # fmt: skip
        assert api.get(f"/api/v1/{query}").status_code == 400, query[:40]


def test_no_list_takes_more_queries_as_the_inventory_grows(ex1, coordinator, api):
    client = client_for(coordinator)
    fitted = {"radio": "Modern VHF", "filters": "Isolator", "cable": "RG-58", "cable_length_ft": 9}
    made = save(ex1, row("S", east=1, licensee="L", **fitted)).created[0]
    pages = ["/airports/", "/licensees/", "/stations/", "/record/", "/airports/EX1/antennas/", "/airports/EX1/pairs/"]
    requests = [(api, f"/api/v1/{kind}/") for kind in (*LISTS, f"stations/{made.pk}/neighbours")]
    requests += [(client, path) for path in (*pages, f"/stations/{made.pk}/")]

    def counts():
        found = {}
        for sender, path in requests:
            with CaptureQueriesContext(connection) as queries:
                assert sender.get(path).status_code == 200
            found[path] = len(queries)
        return found

    save(ex1, row("T", east=2, **fitted))
    before = counts()
    save(ex1, *(row(f"S{n}", east=n, licensee=f"L{n}", **fitted) for n in range(12)))
    for n in range(5):
        api.post("/api/v1/pairs/", {"airport": "EX1", "antenna_a": "A", "antenna_b": f"S{n}", "isolation_db": 70})
        airport = Airport.objects.create(code=f"Z{n}", name="Made up", latitude=0, longitude=0)
        Role.objects.create(user=coordinator, kind="read_only", airport=airport)
    assert {path: count for path, count in counts().items() if count > before[path]} == {}


@pytest.mark.parametrize(
    ("header", "status"), [('"9", "1"', 200), ('"x,1" , W/"1","0"', 200), ('"8", "9"', 412), ('"x,1"', 412), ("", 412)]
)
def test_any_etag_of_a_list_may_match(api, header, status):
    url = first(api, "licensees")["url"]
    assert api.post(f"{url}add-name/", {"name": "Other"}, headers={"If-Match": header}).status_code == status
    assert api.get(url).json()["other_names"] == (["Other"] if status == 200 else [])


def test_a_list_of_etags_costs_no_more_queries_than_one(api):
    url, counts = first(api, "licensees")["url"], []
    for header in ('"9"', '"7", "8", "9"'):
        with CaptureQueriesContext(connection) as queries:
            assert api.post(f"{url}add-name/", {"name": "Other"}, headers={"If-Match": header}).status_code == 412
        counts.append(len(queries))
    assert counts[0] == counts[1]


@pytest.mark.parametrize("seen", [None, 1, frozenset({1, 2})])
def test_a_row_that_changed_since_it_was_read_cannot_be_claimed_by_any_version(ex1, seen):
    Airport.objects.filter(pk=ex1.pk).update(version=1)
    ours, theirs = Airport.objects.get(pk=ex1.pk), Airport.objects.get(pk=ex1.pk)
    theirs.claim_version(seen)
    with pytest.raises(LostUpdate):
        ours.claim_version(seen)
    assert Airport.objects.get(pk=ex1.pk).version == 2


def test_no_action_passes_over_if_match(api, reader):
    url, stale = first(api, "licensees")["url"], {"If-Match": '"1"'}
    api.post(f"{url}add-name/", {"name": "Other"})
    assert api.post(f"{url}remove-name/", {"name": "Other"}, headers=stale).status_code == 412
    role = f"/api/v1/roles/{reader.roles.get().pk}/"
    assert "has no ETag" in api.delete(role, headers=stale).json()["error"]["message"]
    assert api.delete(role, headers={"If-Match": "*"}).status_code == 204


def test_a_write_without_its_slash_is_still_a_write(api):
    moved = api.post("/api/v1/licensees", {"name": "Slash Air"})
    assert (moved.status_code, moved["Location"]) == (308, "/api/v1/licensees/")
    assert "Nothing was saved" in moved.json()["error"]["message"]
    assert api.get("/api/v1/licensees").status_code == 301


def test_every_list_is_counted_before_any_item_is_read(api, monkeypatch):
    def kinds(parent):
        return [kind for child in parent.__subclasses__() for kind in (child, *kinds(child))]

    api.get("/api/v1/me/")  # loads every view
    tried = set()
    for kind in kinds(StrictSerializer):
        for name, field in kind().fields.items() if not issubclass(kind, ModelSerializer) else ():
            if hasattr(field, "child") and not field.read_only:
                monkeypatch.setattr(field.child, "run_validation", lambda *_, name=name: pytest.fail(name))
                body = kind(
                    data={name: dict.fromkeys(range(20_001)) if isinstance(field, DictField) else [""] * 20_001}
                )
                body.fields[name].child = field.child
                with pytest.raises((ValidationError, InputError)):
                    body.is_valid(raise_exception=True)
                tried.add(name)
    assert {"conditions", "stations", "findings", "answers", "corrections"} <= tried
