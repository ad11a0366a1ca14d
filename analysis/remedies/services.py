"""Queues searches for remedies, and turns a plan into a revision."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

from django.contrib.auth.models import User

from analysis.proposals.access import may_apply
from analysis.proposals.contents import CheckedContents
from analysis.proposals.contents.inventory import Inventory
from analysis.proposals.contents.validation import check_contents, shareable_antennas
from analysis.proposals.models import Proposal, Revision
from analysis.proposals.services.plans import adopt_plan, planned_contents
from analysis.remedies.limits import accepted_keys, default_limits, read_limits
from analysis.remedies.models import RemedySearch
from analysis.rf.remedies import Plan, apply_plan
from analysis.studies.display.disclosure import Disclosure
from analysis.studies.display.remedies import disclosed_plan, steps_of
from analysis.studies.models import Study
from sites.base.jobs.models import PENDING
from sites.base.jobs.queue import enqueue
from sites.base.versions import StateError
from sites.equipment.models import stored_prices
from sites.errors import FieldErrors
from sites.people.access import Viewer, access_of, require, require_coordinator

MOST_PENDING = 10


def may_set_limits(user: Viewer, study: Study) -> bool:
    """Whether the user may state limits. Anyone who sees a study sees its remedies within the default ones."""
    if study.proposal:
        return may_apply(user, study.airport_id, study.proposal.licensee_id)
    return access_of(user).coordinates(study.airport_id)


def default_search(study: Study, finding_rank: int = 0) -> RemedySearch:
    """The search within the default limits. It is queued at the first look, so unopened studies cost nothing."""
    return _get_or_queue(study, finding_rank, default_limits(study))


def ask_for_remedies(study: Study, raw: Mapping[str, object], *, actor: User, finding_rank: int = 0) -> RemedySearch:
    """Finds or queues the search within these limits. One that has failed is tried again."""
    limits = read_limits(study, raw)
    if limits != default_limits(study):
        require(may_set_limits(actor, study), "Only the applicant or a coordinator of this airport may set the limits.")
    if limits.get("change_networked"):
        require_coordinator(actor, study.airport_id)
    if study.remedy_searches.filter(status__in=PENDING).count() >= MOST_PENDING:
        raise StateError(f"{MOST_PENDING} searches are under way for this study. Wait until one of them is done.")
    if finding_rank and not study.findings.filter(rank=finding_rank).exists():
        raise FieldErrors({"finding": "The study has no finding of this rank."})
    forget_failures(study, finding_rank)
    return _get_or_queue(study, finding_rank, limits)


def forget_failures(study: Study, finding_rank: int) -> None:
    study.remedy_searches.filter(finding_rank=finding_rank, status=RemedySearch.Status.FAILED).delete()


def revise_with_plan(search: RemedySearch, number: int, *, actor: User, as_conditions: bool = False) -> Revision:
    """Turn plan 1, 2 or 3 into a revision, and with `as_conditions` also into conditions of approval."""
    _, plan, texts = _plan_to_take_up(search, number, actor)
    study = search.study
    return adopt_plan(
        study, apply_plan(study.snapshot, plan), texts, actor=actor, as_conditions=as_conditions, paid=plan.measures
    )


def preview_plan(search: RemedySearch, number: int, *, actor: User) -> tuple[Proposal, CheckedContents, list[str]]:
    """The proposal, what it would ask for with this plan, and the plan's measures in words. It saves nothing."""
    proposal, plan, texts = _plan_to_take_up(search, number, actor)
    if not proposal.is_waiting:
        raise StateError("This proposal is not waiting for a decision, so it cannot be revised.")
    contents = planned_contents(proposal, search.study, apply_plan(search.study.snapshot, plan), texts)
    shareable = shareable_antennas(actor, proposal.airport, proposal.revision)
    return (
        proposal,
        check_contents(Inventory(proposal.airport), proposal.licensee, contents, shareable=shareable),
        texts,
    )


def _plan_to_take_up(search: RemedySearch, number: int, actor: User) -> tuple[Proposal, Plan, list[str]]:
    study = search.study
    require(may_set_limits(actor, study), "Only the applicant or a coordinator of this airport may take up a plan.")
    if study.proposal is None or search.finding_rank:
        raise StateError("Only a plan for a whole proposal can become a revision.")
    if search.remedies is None:
        raise StateError("This search has no plans yet.")
    if not 1 <= number <= len(search.remedies.plans):
        raise FieldErrors({"plan": "This search has no plan of that number."})
    plan = search.remedies.plans[number - 1]
    # The applicant reads these sentences, whoever takes the plan up.
    applicants = {station.licensee for station in study.snapshot.stations if station.proposed}
    texts = [measure.text for measure in steps_of(disclosed_plan(plan, Disclosure(study.snapshot, applicants)))]
    return study.proposal, plan, texts


def _get_or_queue(study: Study, finding_rank: int, limits: dict[str, Any]) -> RemedySearch:
    if not study.is_done:
        raise StateError("Remedies can be sought only once the study is done.")
    # A search serves for as long as the same conflicts are accepted. With none, it is the one for all conflicts.
    asked = {name: value for name, value in limits.items() if name != "include_accepted" or value}
    if accepted := accepted_keys(study, finding_rank, limits):
        asked["accepted"] = sorted(accepted)
    if prices := stored_prices():  # a new price makes no study stale, but a plan's sum must follow it
        asked["prices"] = prices
    digest = hashlib.blake2b(json.dumps(asked, sort_keys=True).encode(), digest_size=16).hexdigest()
    # A whole airport takes many studies, which no proposal should have to wait for.
    lane = RemedySearch.Lane.INTERACTIVE if study.proposal_id else RemedySearch.Lane.BATCH
    search, created = study.remedy_searches.get_or_create(
        finding_rank=finding_rank, limits_digest=digest, defaults={"limits": limits, "lane": lane}
    )
    if created:
        enqueue(search)
    return search
