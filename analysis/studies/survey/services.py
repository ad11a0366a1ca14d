"""Makes a station's survey from a study, and pages, filters and streams its products."""

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any

from django.http import StreamingHttpResponse
from django.utils.http import content_disposition_header

from analysis.rf.errors import StudyError
from analysis.rf.products.survey import Survey, SurveyProduct, stream_products, survey_products, survey_station
from analysis.studies.display.disclosure import Disclosure
from analysis.studies.models import Study
from analysis.studies.survey.display import used_by
from sites.base.inputs import Input, choice, read_inputs
from sites.base.values import format_mhz, parse_frequency
from sites.base.values.text import quoted
from sites.base.versions import StateError
from sites.errors import FieldErrors, InputError
from sites.tables.writer import CSV_TYPE, csv_text

MAX_DOWNLOAD_ROWS = 1_000_000
FILTERS = (
    Input("channel_mhz", "Channel", lambda value: parse_frequency(value).channel, blank=None, unit="MHz"),
    choice("order", "Order", {"": "Both", "3": "Third", "5": "Fifth"}, blank=None),
)
_HEADER = ("frequency_mhz", "order", "product", "stations", "in_use_by")
_ROWS_A_CHUNK = 2000


def surveyable(study: Study, disclosure: Disclosure) -> list[str]:
    """Names the stations that the reader may survey: a proposal's own, or any of a whole airport's."""
    stations = study.snapshot.stations
    return [one.name for one in stations if (one.proposed or not study.proposal_id) and disclosure.is_open(one.name)]


def survey_of(study: Study, disclosure: Disclosure, station_name: str | None) -> Survey:
    """Surveys the named station; with no name, a proposal's first."""
    names = surveyable(study, disclosure)
    if not names:
        raise StateError("This study has no station to survey.")
    if not station_name and not study.proposal_id:
        raise FieldErrors({"station": "Name the station to survey."})
    if station_name and station_name not in names:
        raise FieldErrors({"station": f"{quoted(station_name)} is no station that this study can survey."})
    try:
        return survey_station(study.snapshot, station_name or names[0])
    except StudyError as error:
        raise StateError(str(error)) from error


class Products:
    """The products that pass the filters. There may be billions, so only a slice is ever made."""

    def __init__(self, survey: Survey, query: Mapping[str, Any]) -> None:
        asked = read_inputs({one.name: query.get(one.name) for one in FILTERS}, FILTERS)
        self._survey = survey
        self._filters = {"channel": asked["channel_mhz"], "order": int(asked["order"]) if asked["order"] else None}
        self.total = survey_products(survey, limit=0, **self._filters).total

    def __len__(self) -> int:
        return self.total

    def __getitem__(self, part: slice) -> tuple[SurveyProduct, ...]:
        start = part.start or 0
        return survey_products(self._survey, offset=start, limit=part.stop - start, **self._filters).products

    def download(self) -> StreamingHttpResponse:
        if self.total > MAX_DOWNLOAD_ROWS:
            raise InputError(
                f"These are {self.total:,} products, and a download holds {MAX_DOWNLOAD_ROWS:,} at most. "
                "Narrow them to one channel or one order."
            )
        headers = {"Content-Disposition": content_disposition_header(True, "products.csv")}
        return StreamingHttpResponse(self._csv_chunks(), content_type=CSV_TYPE, headers=headers)

    def _csv_chunks(self) -> Iterator[bytes]:
        heading = csv_text(_HEADER, (), "\r\n")
        yield heading.encode("utf-8-sig")
        rows = map(_row, stream_products(self._survey, **self._filters))
        while chunk := list(islice(rows, _ROWS_A_CHUNK)):
            yield csv_text(_HEADER, chunk, "\r\n").removeprefix(heading).encode()


def contributors(product: SurveyProduct) -> str:
    """Names a product's stations in the order of its formula. Those on one carrier stand for each other."""
    return "; ".join(" or ".join(signal.stations) for _, signal in product.terms)


def _row(product: SurveyProduct) -> tuple[object, ...]:
    return format_mhz(product.frequency_hz), product.order, product.formula, contributors(product), used_by(product)
