from django.template.loader import render_to_string

from analysis.rf.study import run_study
from analysis.studies.display.disclosure import Disclosure
from analysis.studies.display.verdict import result_view
from analysis.studies.services import study_airport
from tests.helpers import STATION_B, add_stations, client_for
from tests.rf.build import example_1
from tests.studies.build import BRAVO_B, another_airport, approve_b, failed, finished, propose, row, studied, text_of


def read(user, study, query=""):
    return text_of(client_for(user).get(study.get_absolute_url() + query))


def test_a_study_opens_with_its_verdict_and_then_its_receivers(ex1, coordinator):
    text = read(coordinator, finished(propose(ex1).study))
    in_order = [
        "This proposal does not pass: it would disturb A, D and C, at worst for about 3 minutes in a busy hour",
        "What it would do to others",
        "Dune Regional's crews would be talked over for about 9 seconds in a busy hour",
        "Level at D −82.1 dBm",
        "At C (Charlie Cargo, 129.800 MHz)",
        "Product leaving A −27.0 dBm",
        "Level at C −91.4 dBm C's limit −101.0 dBm Over 9.6 dB",
        "What it would suffer itself",
        "Installation rules",
    ]
    places = [text.index(words) for words in in_order]
    assert places == sorted(places)


def test_an_applicant_reads_levels_but_not_its_neighbours_figures(ex1, airline):
    study = finished(propose(ex1).study)
    key = study.findings.get(victim="C").key
    for query in ("", "findings/2/", f"findings/?finding={key}", f"findings/picked/?finding={key}&station=A"):
        response = client_for(airline).get(study.get_absolute_url() + query)
        assert "Level at C −91.4 dBm" in text_of(response)
        for secret in ("20 W", "1,000 ft", "east_ft", "close-up", "ft up</p>"):
            assert secret not in response.content.decode()


def test_a_pending_study_shows_progress_and_then_asks_for_a_reload(ex1, coordinator):
    study, client = study_airport(ex1), client_for(coordinator)
    assert "turns into the result by itself" in read(coordinator, study)
    assert "HX-Refresh" not in client.get(study.get_absolute_url(), HTTP_HX_REQUEST="true")
    finished(study)
    assert client.get(study.get_absolute_url(), HTTP_HX_REQUEST="true")["HX-Refresh"] == "true"


def test_a_failed_study_says_why_and_shows_no_findings_page(ex1, coordinator):
    study = failed(study_airport(ex1))
    assert "The study failed, so nothing is known to be clear. The disk was full." in read(coordinator, study)
    for path in ("findings/", "findings.csv"):
        assert client_for(coordinator).get(study.get_absolute_url() + path).url == study.get_absolute_url()


def test_a_clear_study_loses_its_green_once_the_airport_changes(ex1, coordinator):
    study = studied(ex1)
    assert "note verdict good" in client_for(coordinator).get(study.get_absolute_url()).content.decode()
    add_stations(ex1, [BRAVO_B])
    response = client_for(coordinator).get(study.get_absolute_url())
    assert "note verdict warn" in response.content.decode()
    assert "Out of date" in text_of(response)
    assert f"Open study {studied(ex1).pk}" in read(coordinator, study)


def test_an_incomplete_study_names_what_it_lacks(ex1, coordinator):
    text = read(coordinator, studied(ex1, {"name": "Tower", "frequency_mhz": "118.300", "service": "atc"}))
    assert "Incomplete. There is no position for Tower" in text
    assert "Clear" not in text


def test_a_product_on_a_protected_frequency_is_not_folded_away(ex1, coordinator):
    study = studied(ex1, row("T1", "120.000", 5000, service="atc"), row("T2", "118.500", 5150, service="atc"))
    (group,) = client_for(coordinator).get(study.get_absolute_url()).context["view"].groups
    assert "121.500 MHz (protected)" in [victim.line.station for victim in group.victims]


def test_assumed_figures_are_marked(ex1, coordinator):
    study = studied(ex1, row("Near", "130.425", 200))  # 25 kHz from A, where the noise curve is assumed
    assert "noise 0.025 MHz from its carrier assumed −60.0 dB" in read(coordinator, study, "findings/1/")


def test_a_removal_shows_what_clears(ex1, coordinator):
    add_stations(ex1, [BRAVO_B])
    text = read(coordinator, finished(propose(ex1, removals=["B"]).study))
    assert "What this clears" in text
    assert text.count("Was a conflict") == 5


def test_rules_come_gravest_first_and_one_line_to_a_rule(ex1, coordinator):
    study = finished(propose(ex1, STATION_B | {"east_ft": 20, "licence": "X1", "licence_expires": "2001-01-01"}).study)
    checks = client_for(coordinator).get(study.get_absolute_url()).context["view"].checks
    assert [(line.grade, line.checks[0].rule) for line in checks.pressing][:2] == [
        ("must", "licence"),
        ("fail", "antenna-spacing"),
    ]


def test_an_accepted_finding_carries_its_reason_until_it_gets_worse(ex1, coordinator):
    proposal = approve_b(ex1, coordinator, "C is to move in May.")
    assert read(coordinator, studied(ex1)).count("C is to move in May.") == 5
    assert "Out of date" not in read(coordinator, proposal.study)
    assert read(coordinator, studied(ex1, BRAVO_B | {"im_attenuation_db": 35})).count("C is to move in May.") == 4


def test_a_large_study_pages_its_victims_and_says_where_lists_were_cut(ex1, administrator):
    study = studied(another_airport("MID", stations=60))
    pages = (client_for(administrator).get(study.get_absolute_url(), {"page": number}) for number in (1, 2))
    first, second = (page.context["view"] for page in pages)
    lines = [victim.line for victim in (*first.groups[0].victims, *first.rest, *second.rest)]
    assert len({line.station for line in lines}) == 25
    seconds = [round(line.seconds) for line in lines if line.state == "conflict"]
    assert seconds == sorted(seconds, reverse=True)
    assert seconds[0] == round(study.longest_s_per_hour)
    assert "Only the worst were kept of its receiver intermodulation" in read(administrator, study)


def test_a_result_that_is_not_stored_shows_the_same_way(db):
    view = result_view(run_study(example_1()), Disclosure(example_1(), ["Bravo Airways"]))
    markup = "".join(render_to_string(f"studies/{part}.html", {"view": view}) for part in ("verdict", "affected"))
    assert "This proposal does not pass" in markup
    assert "−91.4" in markup
    assert "20 W" not in markup
    assert "href" not in markup
