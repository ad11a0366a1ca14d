import hashlib

from afc.demo import made_up_airport


def test_a_seed_gives_the_table_on_which_the_benchmarks_bars_were_set(monkeypatch, capsys):
    monkeypatch.setattr("sys.argv", ["made_up_airport", "40", "7", "2"])
    made_up_airport.main()
    digest = hashlib.sha256(capsys.readouterr().out.encode()).hexdigest()
    assert digest == "cc4fcab72029bb5071f9f55ec8de19ef77a765c0d0146b8fb18b6bb4398fc5ae"


def test_the_last_company_stations_are_the_proposed_ones():
    rows = made_up_airport.rows(30, seed=1, proposed=2)
    assert [row["name"] for row in rows if row["status"] == "proposed"] == ["CO-20", "CO-21"]
