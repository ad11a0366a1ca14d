"""Figures as pages and papers show them."""

import pytest
from django.template import Context, Template

from sites.base.figures import decibels, figure


@pytest.mark.parametrize(
    ("value", "level", "amount"),
    [(None, "–", "–"), (-0.004, "0.0", "0"), (-91.44, "−91.4", "−91.44"), (1200, "1200.0", "1,200")],
)
def test_pages_and_papers_write_a_figure_alike(value, level, amount):
    assert (decibels(value), figure(value)) == (level, amount)
    assert Template("{{ value|db }} {{ value|figure }}").render(Context({"value": value})) == f"{level} {amount}"
