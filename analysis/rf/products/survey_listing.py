"""A survey's products one by one: a page from any offset, or a stream."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from analysis.rf.bands import AERONAUTICAL_BAND_HZ, mhz
from analysis.rf.errors import StudyError
from analysis.rf.products import Spectrum, formula, list_products
from analysis.rf.products.survey import Channel, Signal, Survey, User, channel_edges_hz, mixer_of

MAX_PAGE = 10_000


@dataclass(frozen=True, kw_only=True)
class SurveyProduct:
    frequency_hz: int
    order: int
    terms: tuple[tuple[int, Signal], ...]
    formula: str
    users: tuple[User, ...]
    protected: bool


class ProductPage(NamedTuple):
    total: int
    products: tuple[SurveyProduct, ...]


def survey_products(
    survey: Survey, *, offset: int = 0, limit: int = 100, channel: Channel | None = None, order: int | None = None
) -> ProductPage:
    if offset < 0 or not 0 <= limit <= MAX_PAGE:
        raise StudyError(f"A page starts at 0 or later, and holds {MAX_PAGE:,} products at most.")
    total = sum(spectrum.total for spectrum in _narrowed(survey, channel, order).values())
    return ProductPage(total, tuple(islice(stream_products(survey, channel, order, offset), limit)))


def stream_products(
    survey: Survey, channel: Channel | None = None, order: int | None = None, offset: int = 0
) -> Iterator[SurveyProduct]:
    """By order, then by frequency."""
    names = [mhz(signal.frequency_hz) for signal in survey.signals]
    marked_hz, protected = 0, False
    users: tuple[User, ...] = ()
    for product in list_products(mixer_of(survey.signals), _narrowed(survey, channel, order), offset):
        if product.frequency_hz != marked_hz:
            marked_hz = product.frequency_hz
            users, protected = survey.usage.users(marked_hz), survey.usage.is_protected(marked_hz)
        terms = list(zip(product.coefficients, product.places, strict=True))
        yield SurveyProduct(
            frequency_hz=product.frequency_hz,
            order=product.order,
            terms=tuple((coefficient, survey.signals[place]) for coefficient, place in terms),
            formula=formula((coefficient, names[place]) for coefficient, place in terms),
            users=users,
            protected=protected,
        )


def _narrowed(survey: Survey, channel: Channel | None, order: int | None) -> dict[int, Spectrum]:
    if order is not None and order not in survey.spectra:
        raise StudyError("A survey holds products of orders 3 and 5.")
    edges_hz = channel_edges_hz(channel) if channel else AERONAUTICAL_BAND_HZ
    return {each: spectrum.within(*edges_hz) for each, spectrum in survey.spectra.items() if order in (None, each)}
