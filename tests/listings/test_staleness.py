"""A listing that no study counts takes its channel, so a change of that makes studies stale."""

from sites.importing.listings.storage import save_listings
from tests.inventory.build import inventory_version


def test_only_another_channel_makes_studies_stale(ex1):
    listed = {"name": "WXYZ", "frequency_mhz": "99.100"}
    listing, version = (
        ex1.listings.create(source="fm_query", key="1", listed=listed, task="not_added"),
        ex1.inventory_version,
    )
    for changes, count in (({"name": "WXYZ-FM"}, 0), ({"frequency_mhz": "107.900"}, 1)):
        listing.listed = listed | changes
        save_listings(ex1, [(listing, "")])
        assert inventory_version(ex1) == version + count
