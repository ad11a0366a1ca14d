"""Findings as the rows of a spreadsheet, the same from the page, the API and the command."""

from collections.abc import Iterable, Iterator

from analysis.rf.inputs import Snapshot
from analysis.rf.results import Finding
from analysis.studies.wording import finding_sentence, formula, station_labels
from sites.base.values import format_mhz

HEADER = (
    *("severity", "mechanism", "victim", "victim_licensee", "sources", "source_licensees", "host", "order"),
    *("frequency_mhz", "level_dbm", "limit_dbm", "shortfall_db", "probability", "responsible", "description"),
)


def finding_rows(snapshot: Snapshot, findings: Iterable[Finding]) -> Iterator[tuple[object, ...]]:
    """Nothing here is withheld from a licensee."""
    labels = station_labels(snapshot)
    owners = {station.name: station.licensee for station in (*snapshot.replaced, *snapshot.stations)}
    for finding in findings:
        yield (
            *(finding.severity, finding.mechanism, finding.victim, owners.get(finding.victim, ""), formula(finding)),
            "; ".join(filter(None, dict.fromkeys(owners[source.station] for source in finding.sources))),
            *(finding.host, finding.order, format_mhz(finding.frequency_hz)),
            *(_rounded(figure) for figure in (finding.level_dbm, finding.limit_dbm, finding.shortfall_db)),
            *(finding.probability, "; ".join(finding.responsible), finding_sentence(finding, labels)),
        )


def _rounded(value_db: float | None) -> float | None:
    return None if value_db is None else round(value_db, 2)
