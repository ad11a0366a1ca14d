import pytest

from sites.airports.services import create_airport
from sites.base.geometry import to_local_ft
from tests.helpers import add_stations
from tests.importing.driving import stations
from tests.listings.made_up import MILE, NASR_HEADER, import_list, nasr_row, said, tasks
from tests.needs import public_file


def test_the_real_rows_place_sites_and_not_the_airports_own_channels(administrator):
    fay, fyv = (create_airport(code, None) for code in ("KFAY", "KFYV"))
    job = import_list(administrator, public_file("nasr-frq-site-rows.csv").read_bytes(), "")
    assert {name: (one.latitude, one.longitude) for name, one in (stations(fay) | stations(fyv)).items()} == {
        "GND/P 121.700": (None, None),
        "FAY ASOS 121.250": (34.98955905, -78.88004727),
        "FAY VOR/DME 114.850": (34.98555122, -78.87506386),
        "FAYETTEVILLE RCAG 132.550": (36.01674722, -94.21687222),
        "FAYETTEVILLE RCAG 126.100": (36.01674722, -94.21687222),
    }
    assert (job.counts["set_aside"], job.counts["other_airports"]) == (0, 0)
    assert "Assumed on import: height, power." in stations(fay)["FAY ASOS 121.250"].notes


def test_a_dme_sends_nothing_and_a_namesake_lends_no_position(ex1, coordinator):
    job = import_list(
        coordinator,
        NASR_HEADER
        + nasr_row(ex1, "EX1", "NAVAID", "EX1", "DME", (900, 0), "110.2/39X", "EX1 DME")
        + nasr_row(ex1, "HILL", "RCAG", "HILL", "RCAG", (2 * MILE, 0), "132.5", "HILL RCAG", "ZAA")
        + nasr_row(ex1, "HILL", "RCAG", "EX1", "AIRPORT", (0, 0), "133.5", "HILL RCAG", "ZBB")
        + nasr_row(ex1, "EX1", "ATCT", "EX1", "AIRPORT", (0, 0), "119.5", "ASOS")
        + nasr_row(ex1, "EX1", "ASOS_AWOS", "EX1", "ASOS", (900, 0), "119.5", "EX1 ASOS"),
    )
    assert stations(ex1).keys() - {"A", "C", "D"} == {"HILL RCAG 132.500", "EX1 ASOS 119.500"}
    assert [remark["row"] for remark in job.entries["set_aside"]] == [2, 4, 5]
    assert "sends nothing there" in said(job, "set_aside")


def test_an_unlocated_site_is_placed_a_surveyed_one_is_kept_and_a_lost_channel_is_gone(ex1, coordinator):
    sends = {"role": "transmitter", "service": "other"}
    surveyed = {"power_w": 100, "east_ft": 3100, "north_ft": 0, "height_ft": 22}
    add_stations(
        ex1,
        [sends | {"name": "AWOS", "frequency_mhz": "119.5"}, sends | surveyed | {"name": "VOR", "frequency_mhz": 113}],
    )
    vor = stations(ex1)["VOR"]
    rows = [
        nasr_row(ex1, "EX1", "ASOS_AWOS", "EX1", "AWOS-3", (900, 0), "119.5", "EX1 AWOS-3"),
        nasr_row(ex1, "EXV", "NAVAID", "EXV", "VORTAC", (3000, 0), "113.0/77X", "EXV VORTAC"),
        *(nasr_row(ex1, "HILL", "RCAG", "HILL", "RCAG", (MILE, 0), mhz, "HILL RCAG") for mhz in ("132.5", "133.5")),
    ]
    import_list(coordinator, NASR_HEADER + "".join(rows))
    found = stations(ex1)
    assert to_local_ft(ex1.origin, (found["AWOS"].latitude, found["AWOS"].longitude)) == pytest.approx((900, 0), abs=1)
    assert (found["VOR"], len(found), tasks(ex1)) == (vor, 7, {})
    import_list(coordinator, NASR_HEADER + rows[2])
    assert tasks(ex1) == {"HILL RCAG 133.500": "gone"}
