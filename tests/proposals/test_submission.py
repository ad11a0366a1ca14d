import pytest
from django.core.exceptions import PermissionDenied

from analysis.proposals.assessment.history import revision_history
from analysis.proposals.contents import MAX_ENTRIES_PER_PROPOSAL
from analysis.proposals.models import Proposal
from analysis.proposals.services import imports
from analysis.proposals.services.studies import restudy_if_stale, stale_proposals
from sites.errors import FieldErrors
from sites.models import Event, Mail
from sites.stations.rows import from_row
from tests.helpers import STATION_B, add_stations
from tests.proposals.steps import BESIDE_QUIET, QUIET, conflicts, fresh, put_on_air, revise, studied_again, submit


def refusal(user, *rows, **contents):
    with pytest.raises(FieldErrors) as refused:
        submit(user, *rows, **contents)
    return {path: " ".join(messages) for path, messages in refused.value.errors.items()}


def test_submitting_b_gives_the_worked_example(airline, coordinator):
    proposal = submit(airline, STATION_B)
    assert (proposal.state, proposal.title) == ("submitted", "B on 131.000 MHz")
    found = conflicts(proposal.study)
    assert all(found.pop(("combined", victim)) > 0 for victim in "AB")
    assert found == {
        ("transmitter_im", "C"): 9.6,
        ("transmitter_im", "D"): 18.9,
        ("transmitter_noise", "B"): 32.0 - 28,
    }
    assert Event.objects.get(action="proposal.submitted").after["B: power_w"] == "7"
    assert Mail.objects.filter(recipient=coordinator.email, subject__contains="Submitted").exists()
    assert "has conflicts" in Mail.objects.get(recipient=airline.email).subject


def test_every_fault_is_named_at_once_and_nothing_is_saved(airline):
    errors = refusal(airline, STATION_B | {"frequency_mhz": "131.003"}, QUIET | {"power_w": None}, move_up_ft="high")
    assert set(errors) == {"stations[0].frequency_mhz", "stations[1].power_w", "move_up_ft"}
    assert not Proposal.objects.exists()


@pytest.mark.parametrize(
    ("rows", "contents", "path", "words"),
    [
        ([STATION_B | {"name": "a"}], {}, "stations[0].name", "another licensee's station"),
        ([], {"removals": ["A"]}, "removals[0]", "no station named"),
        ([STATION_B | {"antenna": "A"}], {}, "stations[0].antenna", "another licensee's antenna"),
        ([STATION_B | {"licensee": "Alpha Air"}], {}, "stations[0].licensee", "Bravo Airways"),
        ([STATION_B | {"isolation_db": 90}], {}, "stations[0].isolation_db", "no such field"),
        ([STATION_B | {"east_ft": None, "north_ft": None}], {}, "stations[0].latitude", "position is needed"),
        ([STATION_B], {"fittings": [{"station": "Z", "filters": "Isolator"}]}, "fittings[0].station", "no station"),
        ([STATION_B], {"fittings": [{"station": "A", "filters": "Magic"}]}, "fittings[0].filters", "catalogue"),
        ([], {}, "stations", "at least one"),
        ([STATION_B] * (MAX_ENTRIES_PER_PROPOSAL + 1), {}, "stations", "at most 50"),
    ],
)
def test_a_licensee_cannot_ask_for(airline, rows, contents, path, words):
    errors = refusal(airline, *rows, **contents)
    assert list(errors) == [path]
    assert words in errors[path]


def test_a_refusal_tells_nothing_of_a_neighbours_antenna(airline):
    assert "30 ft" not in str(refusal(airline, STATION_B | {"antenna": "A", "height_ft": 99}))


def test_a_coordinator_may_share_a_neighbours_antenna_but_not_move_it(coordinator):
    shared = {"name": "B", "frequency_mhz": "131.000", "power_w": 7, "antenna": "A"}
    assert submit(coordinator, shared, licensee="Bravo Airways").revision.stations[0]["east_ft"] == 0
    moved = shared | {"east_ft": 500, "north_ft": 0}
    assert list(refusal(coordinator, moved, licensee="Bravo Airways")) == ["stations[0].east_ft"]


def test_nobody_applies_for_another_licensee(airline, reader, outsider):
    for user in (airline, reader, outsider):
        with pytest.raises(PermissionDenied):
            submit(user, STATION_B, licensee="Alpha Air")


def test_an_applicant_cannot_date_its_station_to_make_another_pay(airline):
    revision = submit(airline, STATION_B | {"installed_on": "1990-01-01"}).revision
    assert revision.stations[0]["installed_on"] is None
    assert revision.notices[0]["field"] == "stations[0].installed_on"


def test_a_row_with_an_own_stations_name_changes_it_and_says_so(airline, coordinator):
    put_on_air(coordinator, airline, QUIET)
    assert "nothing would change" in refusal(airline, QUIET | {"declarations": _declared()})["stations[0]"]
    assert "already" in refusal(airline, QUIET | {"power_w": 6}, before={})["stations[0].name"]
    change = submit(airline, QUIET | {"name": "q", "power_w": 6})
    assert (change.title, change.revision.before["Q"]["power_w"]) == ("Change Q", 5)
    assert "changes it" in change.revision.notices[0]["message"]


def _declared():
    return dict(Proposal.objects.get().reservations.get().station.declarations)


def test_a_revision_shows_what_changed_and_which_findings_came_or_went(airline):
    proposal = revise(airline, submit(airline, STATION_B), STATION_B | {"frequency_mhz": "136.500", "east_ft": 9000})
    first, second = revision_history(proposal)
    assert first.revision.stations[0]["frequency_mhz"] == "131.000"
    assert [(one.field, one.before, one.after) for one in second.changes[0].differences] == [
        ("frequency_mhz", "131.000 MHz", "136.500 MHz"),
        ("east_ft", "60 ft", "9000 ft"),
    ]
    assert (second.went.conflicts, second.came.conflicts) == (5, 0)
    assert second.effect == "The longest disturbance in a busy hour went from about 3 minutes to no time."
    back = revision_history(revise(airline, proposal, STATION_B))[2]
    assert (back.went.conflicts, back.came.conflicts) == (0, 5)
    assert "18.9 dB over" in " ".join(back.came.sentences)


def test_a_stale_study_is_found_and_run_again_once(airline, ex1):
    proposal = submit(airline, QUIET)
    assert proposal.study.verdict == "clear"
    assert not stale_proposals().exists()
    add_stations(ex1, [QUIET | {"name": "N", "licensee": "Alpha Air", "east_ft": 9100}])
    assert list(stale_proposals()) == [proposal]
    assert restudy_if_stale(proposal) == restudy_if_stale(proposal)
    assert studied_again(proposal).study.verdict == "conflicts"
    assert (proposal.studies.count(), stale_proposals().count()) == (2, 0)


@pytest.mark.parametrize("taken", [{"name": "q"}, {"name": "N", "antenna": "Q"}])
@pytest.mark.parametrize("owner", ["Alpha Air", "Bravo Airways"])
def test_a_name_that_is_taken_meanwhile_fails_the_study_and_replaces_nothing(airline, ex1, taken, owner):
    proposal = submit(airline, QUIET)
    add_stations(ex1, [QUIET | {"licensee": owner, "east_ft": -9000} | taken])
    study = studied_again(proposal).study
    assert (study.status, study.verdict) == ("failed", "")
    assert "another name" in study.error


def test_a_waiting_change_does_not_undo_an_edit_made_meanwhile(airline, ex1):
    add_stations(ex1, [QUIET | {"licensee": "Bravo Airways"}])
    proposal = submit(airline, QUIET | {"power_w": 6})
    add_stations(ex1, [QUIET | {"licensee": "Bravo Airways", "height_ft": 55}])
    (studied,) = (one for one in studied_again(proposal).study.snapshot.stations if one.proposed)
    assert (studied.power_w, studied.antenna.height_ft) == (6, 55)


def test_an_import_makes_a_proposal_for_each_licensee_and_only_once(coordinator, ex1):
    b = from_row(STATION_B | {"licensee": "Bravo Airways"})
    q = from_row(QUIET | {"licensee": "New Air"})
    theirs = from_row(QUIET | {"name": "A", "licensee": "New Air", "east_ft": 1})
    new, also_new, refused = imports.preview_rows(ex1, [b, q, theirs], coordinator)
    assert (new, also_new, list(refused.errors)) == ("new", "new", ["name"])
    made = imports.propose_rows(ex1, [b, q], coordinator)
    assert [title for title, _ in made] == ["B on 131.000 MHz", "Q on 136.500 MHz"]
    assert imports.preview_rows(ex1, [b, q], coordinator) == ["pending", "pending"]
    corrected = from_row(STATION_B | {"licensee": "Bravo Airways", "power_w": 5})
    assert imports.propose_rows(ex1, [corrected], coordinator) == made[:1]
    assert Proposal.objects.get(licensee__name="Bravo Airways").revision.number == 2


def test_the_parties_are_told_when_a_study_that_ran_again_answers_otherwise(airline, coordinator, ex1):
    def news_after(*rows):
        Mail.objects.all().delete()
        add_stations(ex1, rows)
        studied_again(fresh(proposal))
        return {(mail.recipient, mail.subject.split("] ")[1].split(":")[0]) for mail in Mail.objects.all()}

    proposal, far = submit(airline, QUIET), BESIDE_QUIET | {"east_ft": -9000}
    both = (airline.email, coordinator.email)
    assert news_after(far) == set()
    assert news_after(BESIDE_QUIET) == {(address, "Now has conflicts") for address in both}
    assert "What it would suffer itself:\n- Q: Bravo Airways' crews would " in Mail.objects.first().body
    assert news_after(BESIDE_QUIET | {"power_w": 6}) == set()
    assert news_after(far) == {(address, "Now has no conflict") for address in both}
    assert news_after(QUIET | {"licensee": "Alpha Air"}) == {(address, "Cannot be studied") for address in both}
