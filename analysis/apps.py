"""Registers the proposal workflow with `sites`, once the models are loaded."""

from django.apps import AppConfig


class AnalysisConfig(AppConfig):
    name = "analysis"

    def ready(self) -> None:
        from analysis.proposals.imported import propose, review
        from analysis.proposals.waiting import waiting_proposals
        from analysis.rf.rules import DECLARED_RULES
        from sites.airports.workflow import Workflow, register_workflow

        register_workflow(Workflow(DECLARED_RULES, waiting_proposals, review, propose))
