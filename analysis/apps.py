"""Registers the proposal workflow with `sites` and with the studies, once the models are loaded."""

from django.apps import AppConfig


class AnalysisConfig(AppConfig):
    name = "analysis"

    def ready(self) -> None:
        from analysis.baseline.display import with_standing
        from analysis.baseline.recounts import prepare_recount
        from analysis.baseline.standing import standing_of, standing_reasons
        from analysis.proposals.contents.places import rename_places, resting_on
        from analysis.proposals.contents.references import waiting_proposals
        from analysis.proposals.services.imports import preview_rows, propose_rows
        from analysis.proposals.services.mergers import merge_licensees
        from analysis.proposals.services.studies import prepare_follow_up, stations_under_work
        from analysis.rf.rules import DECLARED_RULES
        from analysis.studies.hooks import ProposalHooks, register_proposal_hooks
        from analysis.studies.measuring import airport_advice, airport_formulas
        from sites.airports.workflow import Workflow, register_workflow

        register_workflow(
            Workflow(
                DECLARED_RULES,
                waiting_proposals,
                preview_rows,
                propose_rows,
                airport_advice,
                airport_formulas,
                resting_on,
                rename_places,
                merge_licensees,
            )
        )
        register_proposal_hooks(
            ProposalHooks(
                standing_reasons, stations_under_work, prepare_follow_up, prepare_recount, standing_of, with_standing
            )
        )
