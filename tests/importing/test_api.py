from django.core.files.uploadedfile import SimpleUploadedFile

from sites.models import Import
from tests.helpers import api_for
from tests.importing.driving import NEW, preview, stations

IMPORTS = "/api/v1/imports/"


def test_an_integrator_uploads_answers_and_applies(coordinator, ex1):
    api = api_for(coordinator)
    made = api.post(IMPORTS, {"text": NEW.replace("height_ft", "Height"), "airport": "EX1"})
    assert (made.status_code, made.data["stage"]) == (201, "questions")
    assert made.data["report"]["questions"][0]["choices"] == ["height_ft:ft", "height_ft:m", "ignore"]
    url = made.data["url"]
    assert api.post(f"{url}apply/").status_code == 400
    answered = api.patch(url, {"columns": {"Height": "height_ft:m"}})
    assert (answered.data["stage"], answered.data["counts"]["created"]) == ("preview", 2)
    assert api.post(f"{url}apply/", headers={"If-Match": made["ETag"]}).status_code == 412
    assert api.post(f"{url}apply/", headers={"If-Match": answered["ETag"]}).data["stage"] == "applied"
    assert round(stations(ex1)["E"].height_ft) == 131
    assert api.post(f"{url}apply/").status_code == api.delete(url).status_code == 409


def test_a_file_goes_up_as_multipart_with_its_answers_and_once_for_one_key(coordinator):
    def send():
        file = SimpleUploadedFile("roof.csv", NEW.replace("height_ft", "Mast").encode())
        body = {"file": file, "airport": "EX1", "columns.Mast": "height_ft"}
        return api.post(IMPORTS, body, format="multipart", headers={"Idempotency-Key": "k"})

    api = api_for(coordinator)
    first = send().json()
    assert (first["file_name"], first["stage"]) == ("roof.csv", "preview")
    assert send().json()["id"] == first["id"]


def test_what_is_no_table_is_a_400_and_is_not_kept(coordinator):
    api = api_for(coordinator)
    for body, cause in (
        ({}, "a file or text"),
        ({"text": "name,frequency_mhz"}, "no stations"),
        ({"text": NEW, "colour": "red"}, "no such field"),
        ({"text": NEW, "columns": {"Mast": "height_ft"}}, "no column “Mast”"),
    ):
        refused = api.post(IMPORTS, body)
        assert refused.status_code == 400
        assert cause in refused.data["error"]["message"]
    assert not Import.objects.exists()


def test_a_wrong_answer_can_be_taken_back(coordinator):
    api, url = api_for(coordinator), f"{IMPORTS}{preview(coordinator, NEW).pk}/"
    assert api.patch(url, {"columns": {"Mast": "height_ft"}}).data["stage"] == "failed"
    assert api.patch(url, {"columns": {"Mast": ""}}).data["stage"] == "preview"


def test_an_import_is_its_makers_alone(coordinator, outsider, airline):
    url = f"{IMPORTS}{preview(coordinator, NEW).pk}/"
    for user in (outsider, airline):
        assert api_for(user).get(url).status_code == api_for(user).post(f"{url}apply/").status_code == 404
        assert api_for(user).get(IMPORTS).data["results"] == []
    assert api_for(airline).post(IMPORTS, {"text": NEW}).status_code == 403
    assert api_for(coordinator).delete(url).status_code == 204


def test_the_list_takes_the_same_queries_for_more_imports(coordinator, django_assert_max_num_queries):
    for _ in range(8):
        preview(coordinator, NEW)
    api = api_for(coordinator)
    with django_assert_max_num_queries(5):
        assert len(api.get(IMPORTS).data["results"]) == 8
