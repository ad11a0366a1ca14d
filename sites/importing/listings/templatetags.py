"""Shows on a station's page which of its values an import assumed."""

from django import template

from sites.importing.listings.rows import assumptions_in_force
from sites.stations.models import Transmitter
from sites.stations.rows import to_row

register = template.Library()


@register.simple_tag
def assumed_values(station: Transmitter) -> dict[str, str]:
    """By column, how each value that nobody has corrected since was arrived at."""
    listings = list(station.listings.all())
    row = to_row(station.as_data()) if listings else {}
    return {column: how for listing in listings for column, how in assumptions_in_force(listing, row).items()}
