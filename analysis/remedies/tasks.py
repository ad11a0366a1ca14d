"""Runs a search for remedies in a worker."""

from analysis.remedies.limits import accepted_keys, engine_limits
from analysis.remedies.models import RemedySearch
from analysis.rf.remedies import Remedies, find_remedies, remedies_for_finding, remedies_to_json
from analysis.studies.results.storage import finding_key
from analysis.studies.services import as_input_error
from analysis.studies.snapshots import parts_of
from sites.base.jobs.runner import Progress
from sites.equipment.models import stored_catalogue


def compute(search: RemedySearch, progress: Progress) -> Remedies:
    study, parts, limits = search.study, parts_of(stored_catalogue()), engine_limits(search.limits)
    with as_input_error():
        if not search.finding_rank:
            accepted = accepted_keys(study, 0, search.limits)
            return find_remedies(
                study.snapshot, parts, limits, progress=progress, is_accepted=lambda one: finding_key(one) in accepted
            )
        finding = study.findings.get(rank=search.finding_rank).as_result()
        return remedies_for_finding(study.snapshot, finding, parts, limits, progress=progress)


def store(search: RemedySearch, remedies: Remedies) -> None:
    search.result = remedies_to_json(remedies)
    search.save(update_fields=["result"])
