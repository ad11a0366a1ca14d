"""Map files: their formats, what is refused, and importing again."""

import io
import json
import zipfile

import pytest

from afc.cli import main
from sites.airports.services import create_airport
from sites.base.versions import StateError
from sites.errors import InputError
from sites.models import Airport, Gate, MapUpload, Roof
from sites.roofs.importing.files import is_map_file
from sites.roofs.importing.plan import plan_import, read_for
from sites.roofs.importing.services import apply_import
from sites.roofs.layout import airport_layout
from sites.roofs.lookup import find_gate
from sites.roofs.services import add_roof, change_feature, delete_feature
from tests.helpers import api_for, client_for
from tests.needs import SAMPLES, public_file
from tests.roofs.made_up import box, feature, geojson, pair, point, position, ring

HERE = Airport(code="EX9", latitude=41.0, longitude=-95.0)  # reading a file needs no database
OSM = "© OpenStreetMap contributors"
HALL = box(HERE, 0, 0, 300, 200, holes=[(100, 50, 200, 150)])
GEOJSON = geojson(feature(HALL, name="Aérogare", height="12 m"), feature(point(HERE, 0, 220), ref="B12"))


def imported(airport, data, choices=None, openstreetmap=None, **options):
    reading = read_for(airport, data)
    return apply_import(airport, reading, choices or {}, openstreetmap, file_name="map", actor=None, **options)


def kml():
    outer, inner = (" ".join(f"{x}, {y},0" for x, y in one) for one in HALL["coordinates"])
    x, y = pair(HERE, 0, 220)
    return f"""<?xml version="1.0" encoding="UTF-8"?><kml xmlns="http://www.opengis.net/kml/2.2"><Folder>
    <Placemark><name>Aérogare</name><ExtendedData><Data name="height"><value>12 m</value></Data></ExtendedData>
    <Polygon><outerBoundaryIs><LinearRing><coordinates>{outer}</coordinates></LinearRing></outerBoundaryIs>
    <innerBoundaryIs><LinearRing><coordinates>{inner}</coordinates></LinearRing></innerBoundaryIs></Polygon></Placemark>
    <Placemark><name>B12</name><Point><coordinates>{x},{y}</coordinates></Point></Placemark>
    </Folder></kml>"""


def zipped(content, name="doc.kml"):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return packed.getvalue()


def overpass(*, with_geometry, ways=(0, 1, 2)):
    """The hall as a relation whose outer ring is two ways, one of them backwards."""
    outer, inner = HALL["coordinates"]
    corners = outer[:4] + inner[:4]
    nodes = [{"type": "node", "id": id, "lon": x, "lat": y} for id, (x, y) in enumerate(corners)]
    lines = [("outer", [0, 1, 2]), ("outer", [0, 3, 2]), ("inner", [4, 5, 6, 7, 4])]
    members = [{"type": "way", "ref": id, "role": lines[id][0]} for id in ways]
    tags = {"type": "multipolygon", "building": "yes", "name": "Aérogare", "height": "12"}
    x, y = pair(HERE, 0, 220)
    elements = [
        {"type": "relation", "id": 1, "members": members, "tags": tags},
        {"type": "node", "id": 99, "lon": x, "lat": y, "tags": {"aeroway": "gate", "ref": "B12"}},
    ]
    for member in members:
        ids = lines[member["ref"]][1]
        if with_geometry:
            member["geometry"] = [nodes[id] for id in ids]
        else:
            elements.append({"type": "way", "id": member["ref"], "nodes": ids})
    return json.dumps({"elements": elements + ([] if with_geometry else nodes)}).encode()


FILES = {
    "geojson": GEOJSON,
    **{name: GEOJSON.decode().encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "kml": kml().encode(),
    "kml in utf-16": kml().encode("utf-16"),
    "kmz": zipped(kml()),
    "out geom": overpass(with_geometry=True),
    "out body": overpass(with_geometry=False),
}


@pytest.mark.parametrize("name", FILES)
def test_every_format_however_saved_gives_the_same_hall_and_gate(name):
    assert is_map_file(FILES[name])
    reading = read_for(HERE, FILES[name])
    roof, gate = reading.found
    assert (roof.name, roof.height_ft, roof.height_is_estimate) == ("Aérogare", 39.4, False)
    assert [set(map(tuple, one)) for one in roof.shape["coordinates"]] == [
        set(map(tuple, one)) for one in HALL["coordinates"]
    ]
    assert (gate.name, gate.shape, reading.set_aside) == ("B12", pair(HERE, 0, 220), {})
    assert reading.is_openstreetmap == name.startswith("out")


def test_a_table_is_no_map():
    assert not is_map_file((SAMPLES / "example-1.csv").read_bytes())
    assert not is_map_file(zipped("<workbook/>", "xl/workbook.xml"))


def at(longitude, latitude):
    return geojson(feature({"type": "Point", "coordinates": [longitude, latitude]}, ref="A1"))


REFUSALS = {
    "swapped": lambda: at(41.0, -95.0),
    "wrong sign": lambda: at(95.0, 41.0),
    "projected": lambda: at(331_000, 4_540_000),
    "EPSG:3857": lambda: geojson(crs={"type": "name", "properties": {"name": "EPSG:3857"}}),
    "another airport: KORD": lambda: at(-87.9047, 41.9786),
    "another airport or place": lambda: at(-40, 30),
    "limit of 20 MB": lambda: GEOJSON + b" " * 20 * 2**20,
    "unpacks to more": lambda: zipped(kml() + " " * 20 * 2**20),
    "50,001 features; the limit is 50,000": lambda: geojson(*[{}] * 50_001),
    "cut short at line 1": lambda: GEOJSON[:-9],
    "KML is damaged": lambda: kml()[:-9].encode(),
    "KMZ is damaged": lambda: zipped(kml())[:-30],
    "declares entities": lambda: b'<!DOCTYPE kml [<!ENTITY a "b">]><kml>&a;</kml>',
    "nested too deeply": lambda: b"[" * 200_000,
    "Overpass stopped": lambda: b'{"elements": [], "remark": "runtime error: Query timed out"}',
    "out geom": lambda: b'{"elements": [{"type": "way", "id": 1, "nodes": [1, 2], "tags": {"building": "yes"}}]}',
    "no roof and no gate": geojson,
    "neither GeoJSON": lambda: b'{"a": 1}',
    "not a map file": lambda: b"name,frequency",
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_a_refusal_names_its_cause(cause):
    with pytest.raises(InputError, match=cause):
        read_for(HERE, REFUSALS[cause]())


def test_a_ring_with_a_way_missing_is_reported():
    reading = read_for(HERE, overpass(with_geometry=True, ways=(0, 2)))
    assert reading.set_aside == {"Its ways do not join into closed rings.": ["Aérogare"]}


@pytest.mark.parametrize(
    ("tags", "height"),
    [
        ({"height": "40 ft"}, (40, False)),
        ({"height": "7'6\""}, (7.5, False)),
        ({"Height_ft": 45}, (45, False)),
        ({"height": 30.48, "building:levels": "2"}, (100, False)),
        ({"height": "tall", "building:levels": "2"}, (26, True)),
        ({"height": "-3"}, (None, False)),
    ],
)
def test_heights(tags, height):
    (roof,) = read_for(HERE, geojson(feature(HALL, **tags))).found
    assert (roof.height_ft, roof.height_is_estimate) == height
    assert bool(roof.notes) == (tags.get("height") in ("tall", "-3"))


def test_nothing_is_dropped_in_silence_and_a_second_import_changes_nothing(ex1):
    data = geojson(
        *(feature(point(ex1, east_ft, 0), ref="A1") for east_ft in (0, 500, 500)),
        *(feature(box(ex1, west, 0, west + 50, 50), aeroway="hangar") for west in (0, 100)),
        feature({"type": "LineString", "coordinates": ring(ex1, 0, 0, 9, 9)[:2]}, name="Fence"),
        feature(box(ex1, 0, 0, 900, 900), aeroway="apron"),
        feature(point(ex1, 60_000, 0), ref="Z9"),
        feature(None),
    )
    plan = imported(ex1, data)
    assert [entry.name for entry in plan.entries] == ["Unnamed hangar 1", "Unnamed hangar 2", "A1 (1)", "A1 (2)"]
    assert (plan.reading.set_aside_count, len(plan.reading.set_aside)) == (5, 5)
    with pytest.raises(InputError, match=r"A1 \(1\) or A1 \(2\)"):
        find_gate(ex1, "A1")
    version, events = ex1.inventory_version, ex1.events.count()
    assert imported(ex1, data).headline == "Roofs: 2 unchanged. Gates: 2 unchanged."
    assert (ex1.inventory_version, ex1.events.count()) == (version, events)


def test_importing_again_takes_the_files_changes_and_keeps_corrections(ex1):
    def data(width_ft, height, name):
        roofs = [box(ex1, 0, south, width_ft, south + 100) for south in (0, 500)]
        return geojson(
            *(
                feature(one, f"way/{n}", building="yes", name=f"{name} {n}", height=height)
                for n, one in enumerate(roofs)
            ),
            *(feature(point(ex1, n, width_ft), f"node/{n}", aeroway="gate", ref=f"G{n}") for n in (1, 2, 3)),
        )

    imported(ex1, data(100, "30 ft", "Hall"), {"roof:way/0": {"name": "Mine"}, "gate:node/1": {"include": False}})
    change_feature(ex1.roofs.get(name="Mine"), {"height_ft": 55}, actor=None)
    delete_feature(ex1.gates.get(name="G2"), actor=None)
    change_feature(ex1.gates.get(), position(ex1, 7, 550), actor=None)
    for _ in range(2):
        imported(ex1, data(200, "40 ft", "Pier"))
        layout = airport_layout(ex1)
        roofs = [(roof.name, roof.height_ft, round(roof.area.bounds[2])) for roof in layout.roofs]
        assert (roofs, layout.credit) == ([("Mine", 55, 200), ("Pier 1", 40, 200)], OSM)
        assert [(g.name, round(g.north_ft), g.roof_id) for g in layout.gates] == [("G3", 550, layout.roofs[1].id)]


def test_an_import_is_all_or_nothing_and_as_previewed(ex1):
    data = geojson(*(feature(point(ex1, n, 0), ref=f"G{n}") for n in (1, 2)))
    with pytest.raises(InputError, match="Another gate has this name"):
        imported(ex1, data, {"gate:g2": {"name": "g1"}})
    stamp = plan_import(ex1, read_for(ex1, data), {}).stamp
    add_roof(ex1, {"name": "Hall", "outline": box(ex1, 0, 0, 9, 9)}, actor=None)
    with pytest.raises(StateError):
        imported(ex1, data, seen_stamp=stamp)
    assert not Gate.objects.exists()


def test_the_preview_asks_about_the_credit_and_keeps_what_was_typed(ex1, coordinator):
    client, file = client_for(coordinator), io.BytesIO(geojson(feature(box(ex1, 0, 0, 90, 90), name="<b>Hall")))
    url = client.post("/imports/maps/EX1/new/", {"file": file})["Location"]
    row = {"key-1": "roof:<b>hall", "include-1": "on", "apply": ""}
    text = client.post(url, row | {"height_ft-1": "tall"}).text
    assert "Say whether the data came" in text and 'value="tall"' in text and "<b>Hall" not in text
    client.post(url, row | {"height_ft-1": "45", "openstreetmap": "yes"})
    assert list(Roof.objects.values_list("height_ft", "credit")) == [(45, OSM)]
    assert not MapUpload.objects.exists()
    assert "Map of" in client.get("/record/").text


def test_the_api(ex1, coordinator, airline):
    api, data = api_for(coordinator), geojson(feature(box(ex1, 0, 0, 90, 90), name="Hall"))
    body = {"airport": "EX1", "text": data.decode(), "choices": {"roof:hall": {"height_ft": "45 ft"}}}
    report = api.post("/api/v1/imports/maps/", body | {"dry_run": True}).json()
    assert (report["applied"], report["counts"]["roofs"]["new"], Roof.objects.count()) == (False, 1, 0)
    form = {"airport": "EX1", "file": io.BytesIO(data), "choices": json.dumps(body["choices"])}
    assert "does not say" in api.post("/api/v1/imports/maps/", form, format="multipart").json()["notices"][0]
    assert "imports/maps/" in api.post("/api/v1/imports/", {"text": data.decode()}).text
    gate = api.post("/api/v1/gates/", {"airport": "EX1", "name": "B1", **position(ex1, 5, 5)}).json()
    assert (gate["roof"], gate["source"]) == ("Hall", "by_hand")
    (roof,) = api_for(airline).get("/api/v1/roofs/?airport=EX1").json()["results"]
    assert (roof["name"], roof["height_ft"], roof["credit"]) == ("Hall", 45, "")
    assert api.patch(roof["url"], roof | {"name": "Pier"}).json()["version"] == 2
    assert api.delete(roof["url"], HTTP_IF_MATCH='"1"').status_code == 412
    assert api.delete(roof["url"]).status_code == 204
    assert api.get(gate["url"]).json()["roof"] is None


def test_the_command_previews_then_applies(ex1, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("afc.commands.inventory.open_database", lambda: None)
    (path := tmp_path / "map.txt").write_bytes(geojson(feature(point(ex1, 0, 0), ref="B1")))
    main(["import", str(path), "--airport", "EX1"])
    assert "Add --apply" in capsys.readouterr().out and not Gate.objects.exists()
    main(["import", str(path), "--airport", "EX1", "--apply", "--openstreetmap", "yes"])
    assert list(Gate.objects.values_list("name", "credit")) == [("B1", OSM)]


def test_toulouse(db):
    data = public_file("osm-toulouse-overpass.json").read_bytes()
    elements, airport = json.loads(data)["elements"], create_airport("LFBO", None)
    plan = imported(airport, data)
    assert len(plan.entries) + plan.reading.set_aside_count == len(elements)
    terminals = [f"{one['type']}/{one['id']}" for one in elements if one["tags"]["aeroway"] == "terminal"]
    assert (airport.roofs.filter(source_id__in=terminals).count(), airport.gates.count()) == (15, 35)
    hall = airport.roofs.get(name="Hall D")
    assert (len(hall.outline["coordinates"]), hall.height_is_estimate, hall.credit) == (6, True, OSM)  # five yards
    assert not airport.gates.filter(roof=None).exists()
    assert {entry.action for entry in imported(airport, data).entries} == {"unchanged"}


def test_ohare(db):
    data, airport = public_file("osm-ohare-gates.geojson").read_bytes(), create_airport("KORD", None)
    imported(airport, data)
    assert airport.gates.filter(credit=OSM).count() == 222
    assert find_gate(airport, "gate b-12").name == "B12"
    with pytest.raises(InputError, match="another airport: KORD"):
        read_for(create_airport("KPWK", None), data)  # nine miles away


def test_a_point_called_gate_b12_is_the_gate_b12(ex1):
    imported(ex1, geojson(feature(point(ex1, 0, 220), name="Gate B12"), feature(point(ex1, 0, 400), name="Gate house")))
    assert sorted(ex1.gates.values_list("name", flat=True)) == ["B12", "Gate house"]
