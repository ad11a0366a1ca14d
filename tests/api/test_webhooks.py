"""Studies as events, and webhooks. The guard is tested with no socket, and deliveries on a receiver on loopback."""

import socket
import threading
import time
from datetime import timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from ipaddress import ip_address

import pytest
from django.db import transaction
from django.utils import timezone
from standardwebhooks import Webhook as Verifier
from standardwebhooks import WebhookVerificationError

from afc.backups.revocations import keep_revocations, read_revocations
from analysis.models import Study
from sites.audit.feed import place_new_events, record_restore
from sites.audit.log import log
from sites.audit.webhooks import sender, transport
from sites.audit.webhooks.addresses import check_target, is_allowed
from sites.base.jobs.runner import fail
from sites.errors import InputError
from sites.models import Event, Mail, Webhook, WebhookDelivery
from tests.helpers import STATION_B, api_for, client_for, run_jobs

HOOKS = "/api/v1/webhooks/"
PROPOSAL = {"airport": "EX1", "licensee": "Bravo Airways", "stations": [STATION_B]}


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.got.append((self.rfile.read(int(self.headers["Content-Length"])), dict(self.headers)))
        answer = self.server.answers.pop(0) if self.server.answers else 204
        if status := answer(self) if callable(answer) else answer:
            self.send_response(status)
            self.send_header("Location", f"{self.server.url}/elsewhere")
            self.end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture
def receiver(settings):
    """Keeps what it `got`. Each of its `answers` is a status, or a function that gives one; then it answers 204."""
    settings.AFC_WEBHOOK_NETWORKS = ["127.0.0.1/32"]
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.got, server.answers, server.url = [], [], f"http://127.0.0.1:{server.server_port}/hook"
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


def subscribe(user, receiver, **values):
    response = api_for(user).post(HOOKS, {"target_url": receiver.url, "actions": ["airport.*"], **values})
    assert response.status_code == 201, response.json()
    return response.json()


def happen(airport, *reasons):
    for reason in reasons:
        log(None, "airport.changed", airport, airport_id=airport.pk, reason=reason)


def deliver(hook, receiver):
    """Take a turn, and give the verified messages that it sent."""
    seen = len(receiver.got)
    sender.deliver_events(hook["id"])
    return [Verifier(hook["secret"]).verify(*message) for message in receiver.got[seen:]]


def reasons(messages):
    return [message["data"]["reason"] for message in messages]


def test_a_study_that_ends_is_one_event_for_those_who_may_see_it(airline, neighbour, coordinator):
    proposal = api_for(airline).post("/api/v1/proposals/", PROPOSAL).json()
    run_jobs()
    failing = Study.objects.filter(pk=api_for(coordinator).post("/api/v1/studies/", {"airport": "EX1"}).json()["id"])
    for _ in range(2):
        fail(failing.filter(status="queued"), "Broken.")

    def seen_by(user):
        events = api_for(user).get("/api/v1/events/?topic=studies").json()["results"]
        return [(one["action"], one["after"]["proposal_id"], one["after"].get("verdict")) for one in events]

    done = ("study.done", proposal["id"], "conflicts")
    assert [seen_by(user) for user in (coordinator, airline, neighbour)] == [
        [done, ("study.failed", None, None)],
        [done],
        [],
    ]
    browser = client_for(coordinator)
    assert ["of EX1" in browser.get(f"/record/{query}").text for query in ("", "?topic=studies")] == [False, True]


def test_a_webhook_gets_its_owners_feed_signed_and_in_order(receiver, airline, neighbour, settings):
    api, rivals = api_for(airline), subscribe(neighbour, receiver, actions=["study.done", "proposal.*"])
    hook = subscribe(airline, receiver, actions=[])
    api.post("/api/v1/proposals/", PROPOSAL)
    run_jobs()
    got, feed = deliver(hook, receiver), api.get(f"/api/v1/events/?since={hook['cursor']}").json()["results"]
    assert "study.done" in [message["type"] for message in got]
    for event in feed:
        event["url"] = event["url"].replace("http://testserver", settings.AFC_BASE_URL)
    assert [message["data"] for message in got] == feed
    assert deliver(hook, receiver) == deliver(rivals, receiver) == []
    with pytest.raises(WebhookVerificationError):
        Verifier(rivals["secret"]).verify(*receiver.got[0])


def test_a_failed_event_is_sent_again_later_and_nothing_passes_it(receiver, ex1, coordinator, time_machine):
    hook, api = subscribe(coordinator, receiver), api_for(coordinator)
    happen(ex1, "one", "two")
    receiver.answers += [500, 307, 0, 503, 503, 503]
    time_machine.move_to(timezone.now(), tick=False)
    for seconds in (5, 30, 120, 600, 1800, 3600):
        assert not Mail.objects.exists()
        assert reasons(deliver(hook, receiver)) == ["one"]
        time_machine.shift(seconds - 1)
        assert deliver(hook, receiver) == []
        time_machine.shift(1)
    assert (Mail.objects.get().recipient, api.get(hook["url"]).json()["state"]) == (coordinator.email, "failing")
    assert reasons(deliver(hook, receiver)) == ["one", "two"]
    assert api.get(hook["url"]).json()["state"] == "active"
    entries = api.get(f"{hook['url']}deliveries/").json()["results"][::-1]
    assert [entry["status_code"] for entry in entries] == [500, 307, None, 503, 503, 503, 204, 204]
    assert [entry["message_id"] for entry in entries] == [headers["webhook-id"] for _, headers in receiver.got]
    assert len({entry["message_id"] for entry in entries}) == 2
    time_machine.shift(timedelta(days=30, seconds=1))
    sender.prune_deliveries()
    assert [entry.pk for entry in WebhookDelivery.objects.all()] == []


def test_access_is_that_of_the_moment_of_each_delivery(receiver, ex1, reader, coordinator, monkeypatch):
    hook, disabled = subscribe(reader, receiver), subscribe(coordinator, receiver)
    happen(ex1, "one", "two")
    monkeypatch.setattr(sender, "post", lambda *sent: reader.roles.all().delete() and transport.post(*sent))
    assert reasons(deliver(hook, receiver)) == ["one"]
    for is_active in (False, True):  # enabling its owner again leaves it paused
        coordinator.is_active = is_active
        coordinator.save()
        assert reasons(deliver(disabled, receiver)) == []


def test_one_sender_has_it_at_a_time_and_a_dead_ones_event_is_sent_again(receiver, ex1, reader, time_machine):
    hook = subscribe(reader, receiver)
    happen(ex1, "one")
    with pytest.MonkeyPatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(sender, "_record", lambda *_: 1 / 0)
        deliver(hook, receiver)
    assert (len(receiver.got), deliver(hook, receiver)) == (1, [])
    time_machine.move_to(timezone.now() + sender.CLAIM)
    assert reasons(deliver(hook, receiver)) == ["one"]


def test_gone_pauses_it_and_its_owner_resumes_rewinds_tests_and_deletes_it(receiver, ex1, reader):
    hook, api = subscribe(reader, receiver), api_for(reader)
    happen(ex1, "one")
    receiver.answers.append(410)
    deliver(hook, receiver)
    assert (api.get(hook["url"]).json()["state"], api.post(f"{hook['url']}test/").status_code) == ("paused", 409)
    for change in ({"active": True}, {"cursor": hook["cursor"]}):
        api.patch(hook["url"], change)
        assert reasons(deliver(hook, receiver)) == ["one"]
    old, hook = hook, api.post(f"{hook['url']}replace-secret/").json()
    api.post(f"{hook['url']}test/")
    assert [message["type"] for message in deliver(hook, receiver)] == ["webhook.tested"]
    assert old["secret"] != hook["secret"]
    assert "whsec" not in str([api.get(HOOKS).json(), list(Event.objects.values())])
    assert (api.delete(hook["url"]).status_code, Webhook.objects.count()) == (204, 0)


def test_after_a_restore_it_says_so_skips_nothing_and_revives_no_deleted_webhook(receiver, ex1, reader):
    hook, deleted, api = subscribe(reader, receiver), subscribe(reader, receiver), api_for(reader)
    happen(ex1, "kept")
    place_new_events()
    backed_up_at = timezone.now()
    with transaction.atomic():  # what the restore undoes
        happen(ex1, "lost", "lost too")
        undone = deliver(hook, receiver)[-1]["cursor"]
        api.delete(deleted["url"])
        revocations = read_revocations(backed_up_at)
        transaction.set_rollback(True)
    record_restore(backed_up_at, {"made_from": "a database"})
    keep_revocations(revocations)
    happen(ex1, "new")
    got = deliver(hook, receiver)
    assert (reasons(got), got[1]["type"], got[1]["data"]["after"]) == (["kept", "", "new"], "backup.restored", None)
    assert len({headers["webhook-id"] for _, headers in receiver.got}) == 5  # only "kept" came twice
    assert (api.get(deleted["url"]).json()["state"], Mail.objects.get().recipient) == ("paused", reader.email)
    assert "A backup was restored" in api.patch(hook["url"], {"cursor": undone}).json()["error"]["fields"]["cursor"][0]


def test_bad_input_is_named_and_a_replayed_answer_has_no_secret(reader):
    api = api_for(reader)
    bad = api.post(HOOKS, {"target_url": "ftp://receiver.invalid", "actions": ["Study"], "cursor": 10**9})
    assert bad.json()["error"]["fields"].keys() == {"target_url", "actions", "cursor"}
    body, key = {"target_url": "https://receiver.invalid/"}, {"Idempotency-Key": "k"}
    assert [bool(api.post(HOOKS, body, headers=key).json()["secret"]) for _ in range(2)] == [True, False]
    assert [api.post(HOOKS, body).status_code for _ in range(10)] == [201] * 9 + [400]


def test_a_receiver_that_drips_is_cut_off(receiver, monkeypatch):
    def drip(handler):
        try:
            handler.wfile.write(b"HTTP/1.1 200 OK\r\nSlow: ")
            while True:
                handler.wfile.write(b".")
                time.sleep(0.02)
        except OSError:
            return 0

    monkeypatch.setattr(transport, "DEADLINE_SECONDS", 0.3)
    receiver.answers.append(drip)
    with pytest.raises(InputError, match="No answer came"):
        transport.post(receiver.url, b"{}", {})


def test_a_slow_receiver_holds_up_no_study_and_no_other_webhook(
    transactional_db, receiver, ex1, coordinator, monkeypatch
):
    monkeypatch.setattr(transport, "DEADLINE_SECONDS", 90)  # the study must end first, on a busy machine too
    reached, released = threading.Event(), threading.Event()
    receiver.answers.append(lambda _: reached.set() or (released.wait(60) and 200))
    slow = subscribe(coordinator, receiver)
    happen(ex1, "one")
    sender.start_due_webhooks()
    assert reached.wait(60)
    quick = subscribe(coordinator, receiver, actions=["study.done"])
    api_for(coordinator).post("/api/v1/studies/", {"airport": "EX1"})
    run_jobs()
    sender.start_due_webhooks()
    sender._senders[quick["id"]].join()
    assert [entry.webhook_id for entry in WebhookDelivery.objects.all()] == [quick["id"]]
    released.set()
    sender._senders[slow["id"]].join()
    assert [entry.status_code for entry in WebhookDelivery.objects.order_by("pk")] == [204, 200]


@pytest.fixture
def network(monkeypatch):
    """Stands in for DNS and for sockets, so that nothing leaves the process. It notes what was `dialled`."""

    class Network:
        answers, dialled = [], []

        def __init__(self, *_):
            pass

        def __enter__(self):
            return self

        def __exit__(self, *_):
            pass

        def settimeout(self, _):
            pass

        def connect(self, address):
            self.dialled.append(address[0])
            raise ConnectionRefusedError(111, "Connection refused")

    monkeypatch.setattr(socket, "socket", Network)
    monkeypatch.setattr(socket, "getaddrinfo", lambda *_, **__: [(0, 0, 0, "", (ip, 1)) for ip in Network.answers])
    return Network


# From IANA's registries of special-purpose addresses, and IPv6's ways of carrying an IPv4 address.
PRIVATE = """0.0.0.0 10.1.2.3 100.64.0.1 127.0.0.1 169.254.1.1 172.16.0.1 192.0.0.170 192.168.1.1 198.18.0.1 224.0.0.1
    255.255.255.255 :: ::1 fc00::1 fe80::1 fec0::1 ff0e::1 ::ffff:10.0.0.1 ::10.0.0.1 64:ff9b::a00:1 2002:a00:1::1"""


def test_the_guard_tells_private_from_public(network, settings):
    assert [one for one in PRIVATE.split() if is_allowed(ip_address(one))] == []
    assert all(is_allowed(ip_address(one)) for one in ("11.0.0.1", "2a00::1", "::ffff:11.0.0.1", "64:ff9b::b00:1"))
    for host in ("localhost", "a.localhost.", "127.1", "2130706433", "0x7f.1", "[::1]", "10.0.0.1:8080"):
        with pytest.raises(InputError, match="private"):
            check_target(f"http://{host}/")
    for url in ("", "x.invalid", "http://", "http://a:b@x.invalid", "http://x.invalid:x", "http://x.invalid/a\r\nb"):
        with pytest.raises(InputError):
            check_target(url)
    settings.AFC_WEBHOOK_NETWORKS = ["10.1.0.0/16"]
    assert [one for one in PRIVATE.split() if is_allowed(ip_address(one))] == ["10.1.2.3"]


def test_only_a_checked_address_is_ever_dialled(network):
    network.answers[:] = PRIVATE.split()
    with pytest.raises(InputError, match="private"):
        transport.post("https://receiver.invalid/", b"", {})
    network.answers.append("11.0.0.1")
    with pytest.raises(InputError, match="Connection refused"):
        transport.post("https://receiver.invalid/", b"", {})
    assert network.dialled == ["11.0.0.1"]


def test_the_pages_point_out_a_misspelt_event_and_name_none_that_is_hidden(receiver, ex1, reader, coordinator):
    log(coordinator, "airport.changed", ex1, airport_id=ex1.pk)
    log(coordinator, "login.succeeded", coordinator)
    browser = client_for(reader)
    added = browser.post("/webhooks/", {"target_url": receiver.url, "actions": "airport.change, airport.*"})
    for page in (added, browser.get(Webhook.objects.get().get_absolute_url())):
        assert page.context["unmatched"] == [("airport.change", ["airport.changed"])]
        assert "Did you mean <code>airport.changed</code>?" in page.text
        assert "login.succeeded" not in page.text


def test_the_api_points_out_a_misspelt_event_and_names_none_that_is_hidden(receiver, ex1, reader, coordinator):
    log(coordinator, "airport.changed", ex1, airport_id=ex1.pk)
    log(coordinator, "login.succeeded", coordinator)
    hook, api = subscribe(reader, receiver, actions=["airport.change", "airport.*"]), api_for(reader)
    (notice,) = hook["notices"]
    assert (notice["field"], hook["actions"]) == ("actions", ["airport.change", "airport.*"])
    assert notice["message"].endswith("matched airport.change so far. Did you mean airport.changed?")
    family, hidden = api.patch(hook["url"], {"actions": ["airprot.*", "login.succeded"]}).json()["notices"]
    assert family["message"].endswith("Did you mean airport.*?")
    assert hidden["message"].endswith("login.succeded so far. If you expect one, check the spelling.")
    read = api.get(hook["url"]).json()
    assert api.patch(hook["url"], read | {"actions": ["airport.changed"]}).json()["notices"] == read["notices"] == []


def test_the_pages_add_a_webhook_and_show_its_log(receiver, ex1, reader):
    browser = client_for(reader)
    refused = browser.post("/webhooks/", {"target_url": "http://10.0.0.1/x"})
    assert "private address" in refused.text
    assert 'value="http://10.0.0.1/x"' in refused.text
    made = browser.post("/webhooks/", {"target_url": receiver.url, "actions": "airport.*, study.done"})
    webhook = Webhook.objects.get()
    url, hook = webhook.get_absolute_url(), {"id": webhook.pk, "secret": webhook.secret}
    assert (webhook.secret in made.text, webhook.secret in browser.get(url).text) == (True, False)
    happen(ex1, "one")
    receiver.answers.append(302)
    deliver(hook, receiver)
    assert "It answered 302. Redirects are not followed." in browser.get(url).text
    browser.post(url, {"step": "try"})
    assert reasons(deliver(hook, receiver)) == ["one"]
    assert "Its events wait" in browser.post(url, {"step": "pause"}, follow=True).text
    assert "is deleted" in browser.post(url, {"step": "delete"}, follow=True).text
