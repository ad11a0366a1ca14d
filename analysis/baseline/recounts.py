"""Finds the conflicts past a study's cuts. Without them, a list of accepted conflicts could hide a new one."""

from collections.abc import Sequence
from functools import partial

from django.db import transaction

from analysis.baseline.models import AcceptedConflict, Recount, UnlistedConflict
from analysis.proposals.models import Acceptance
from analysis.rf.results import Finding, StudyResult
from analysis.rf.search.run import Progress
from analysis.rf.study import ENGINE_VERSION, find_conflicts
from analysis.studies.hooks import FollowUp
from analysis.studies.models import Study
from analysis.studies.results.comparison import hidden_below_db
from analysis.studies.results.storage import finding_key


def recount(study: Study) -> None:
    """Makes a done study's unlisted conflicts known. Only the engine that made it can tell them."""
    unknown = study.conflicts_cut and not Recount.objects.filter(study=study).exists()
    if unknown and study.engine_version == ENGINE_VERSION:
        _store(study, find_conflicts(study.snapshot))


def prepare_recount(study: Study, result: StudyResult, progress: Progress) -> FollowUp | None:
    """The same in the worker, before the study is stored. An airport that has accepted nothing is spared the search."""
    accepts = any(model.objects.filter(airport=study.airport_id).exists() for model in (AcceptedConflict, Acceptance))
    if accepts and hidden_below_db(result.findings, result.cuts):
        return partial(_store, study, find_conflicts(study.snapshot, progress=lambda _: progress(1.0)))
    return None


@transaction.atomic
def _store(study: Study, conflicts: Sequence[Finding]) -> None:
    made, is_new = Recount.objects.get_or_create(study=study)
    if not is_new:
        return
    listed = set(study.findings.conflicts().values_list("key", flat=True))
    UnlistedConflict.objects.bulk_create(
        (
            UnlistedConflict(
                recount=made,
                key=key,
                mechanism=finding.mechanism,
                victim=finding.victim,
                **{f"source_{place}": source.station for place, source in enumerate(finding.sources, start=1)},
                frequency_hz=finding.frequency_hz,
                shortfall_db=finding.shortfall_db,
                excess_db=finding.excess_db,
                probability=finding.probability,
                responsible="\n".join(finding.responsible),
            )
            for finding in conflicts
            if (key := finding_key(finding)) not in listed
        ),
        batch_size=500,
    )
