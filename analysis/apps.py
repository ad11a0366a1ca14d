"""Registers the proposal workflow with `sites` and with the studies, once the models are loaded."""

from django.apps import AppConfig


class AnalysisConfig(AppConfig):
    name = "analysis"

    def ready(self) -> None:
        from analysis.proposals.acceptances import standing_reasons
        from analysis.proposals.imported import propose, review
        from analysis.proposals.studying import prepare_follow_up, stations_under_work
        from analysis.proposals.waiting import waiting_proposals
        from analysis.rf.rules import DECLARED_RULES
        from analysis.studies.hooks import ProposalHooks, register_proposal_hooks
        from sites.airports.workflow import Workflow, register_workflow

        register_workflow(Workflow(DECLARED_RULES, waiting_proposals, review, propose))
        register_proposal_hooks(ProposalHooks(standing_reasons, stations_under_work, prepare_follow_up))
