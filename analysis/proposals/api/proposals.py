"""Endpoints that make, read and revise proposals, and the base of all those under one proposal."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from django.contrib.auth.models import User
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer

from analysis.proposals.access import find_parties
from analysis.proposals.api import bodies, serializers
from analysis.proposals.assessment.history import revision_history
from analysis.proposals.assessment.precheck import Precheck, precheck
from analysis.proposals.forms import ProposalFilter
from analysis.proposals.models import Proposal
from analysis.proposals.services import drafts
from analysis.proposals.services.submission import add_revision, submit_proposal
from analysis.studies.display.formats import study_to_json
from analysis.studies.display.wording import verdict_sentence
from analysis.studies.survey.api import NearbySerializer
from sites.base.api.views import ApiViewSet
from sites.base.versions import require_version
from sites.errors import FieldErrors
from sites.people.access import signed_in

FINDINGS_IN_A_PRECHECK = 200
WHOLE = serializers.ProposalSerializer


def post_action(body: type[Serializer[Any]] | None, **options: Any) -> Callable[[Any], Any]:
    """Routes a POST under one proposal that takes this body and answers with the whole proposal."""
    return lambda method: extend_schema(request=body, responses=WHOLE)(action(["post"], detail=True, **options)(method))


class ProposalEndpoints(ApiViewSet):
    queryset = Proposal.objects.select_related("airport", "licensee", "study", "revision")
    serializer_class: type[Serializer[Any]] = WHOLE

    def as_seen(self) -> Proposal:
        """For an action that honours If-Match but does not itself make a new version."""
        proposal: Proposal = self.get_object()
        require_version(proposal, self.seen_version())
        return proposal

    @property
    def actor(self) -> User:
        return signed_in(self.request)

    def render(self, serializer: type[Serializer[Any]], value: Any, status: int = 200) -> Response:
        context = self.get_serializer_context()
        return Response(serializer(value, many=isinstance(value, list), context=context).data, status)

    def whole(self, proposal: Proposal, status: int = 200) -> Response:
        fresh = self.get_queryset().select_related("revision__created_by").get(pk=proposal.pk)
        return self.render(WHOLE, fresh, status)


@extend_schema_view(list=extend_schema(description="The proposals that you may see, oldest first."))
class ProposalViewSet(mixins.ListModelMixin, ProposalEndpoints):
    serializer_class = serializers.ProposalSummarySerializer
    filterset_class = ProposalFilter

    def get_queryset(self) -> QuerySet[Any]:
        is_list = self.action == "list"
        return Proposal.objects.visible_to(self.request.user).for_a_list() if is_list else super().get_queryset()

    @extend_schema(responses=WHOLE)
    def retrieve(self, request: Request, pk: str) -> Response:
        return self.whole(self.get_object())

    @extend_schema(request=bodies.NewProposalSerializer, responses={201: WHOLE})
    def create(self, request: Request) -> Response:
        """Submit a proposal. Poll its `study` until the status there is done or failed."""
        body = self.valid_body(bodies.NewProposalSerializer)
        airport, licensee = find_parties(self.actor, body["airport"], body.get("licensee", ""))
        contents, title, asks = bodies.contents_from(body), body.get("title", ""), body.get("ask_neighbours")
        if body.get("draft"):
            if asks:
                raise FieldErrors({"ask_neighbours": "Neighbours cannot be asked about a draft. Submit it first."})
            bodies.require_rows(contents)
            proposal = drafts.start_draft(airport, licensee, contents, actor=self.actor, title=title)
        else:
            proposal = submit_proposal(airport, licensee, contents, actor=self.actor, title=title, ask_neighbours=asks)
        return self.whole(proposal, 201)

    @extend_schema(responses={204: None})
    def destroy(self, request: Request, pk: str) -> Response:
        """Discard a draft. What has been submitted can only be withdrawn."""
        drafts.discard_draft(self.as_seen(), actor=self.actor)
        return Response(status=204)

    @extend_schema(request=bodies.PrecheckSerializer, responses=serializers.PrecheckResultSerializer)
    @action(["post"], detail=False, saves_nothing=True)
    def precheck(self, request: Request) -> Response:
        """Study a proposal at once, and save nothing."""
        body = self.valid_body(bodies.PrecheckSerializer)
        airport, licensee = find_parties(self.actor, body["airport"], body.get("licensee", ""))
        return Response(self._as_json(precheck(airport, licensee, bodies.contents_from(body), actor=self.actor)))

    @extend_schema(
        request=bodies.ContentsSerializer,
        responses=serializers.PrecheckResultSerializer,
        operation_id="proposals_precheck_revision",
    )
    @action(["post"], detail=True, url_path="precheck", saves_nothing=True)
    def precheck_revision(self, request: Request, pk: str) -> Response:
        """Study a revision of this proposal at once, with its measured figures, and save nothing."""
        proposal = self.as_seen()
        contents = bodies.revised_contents(self.valid_body(bodies.ContentsSerializer), proposal)
        found = precheck(proposal.airport, proposal.licensee, contents, actor=self.actor, revising=proposal)
        return Response(self._as_json(found))

    def _as_json(self, found: Precheck) -> dict[str, Any]:
        worst = replace(found.result, findings=found.result.findings[:FINDINGS_IN_A_PRECHECK])
        return {
            **study_to_json(found.disclosure.snapshot, found.disclosure.result(worst)),
            "summary": verdict_sentence(found.disclosure.snapshot, found.result),
            "notices": [notice._asdict() for notice in found.checked.notices],
            "clashes": self.render(serializers.ClashSerializer, found.clashes).data,
            "clashes_unchecked": found.unchecked,
            "nearby": [NearbySerializer(vars(one) | {"station": name}).data for name, one in found.nearby.items()],
        }

    @extend_schema(responses=serializers.RevisionStepSerializer(many=True), filters=False)
    @action(["get"], detail=True, pagination_class=None)
    def revisions(self, request: Request, pk: str) -> Response:
        """Every revision, with what it changed and which findings came or went."""
        return self.render(serializers.RevisionStepSerializer, revision_history(self.get_object()))

    @extend_schema(request=bodies.NewRevisionSerializer, responses={201: WHOLE})
    @revisions.mapping.post
    def revise(self, request: Request, pk: str) -> Response:
        """Submit a new revision. It is whole: what it leaves out is no longer asked for."""
        proposal, body = self.get_object(), self.valid_body(bodies.NewRevisionSerializer)
        contents, asks = bodies.revised_contents(body, proposal), body.get("ask_neighbours")
        add_revision(proposal, contents, actor=self.actor, seen=self.seen_version(), ask_neighbours=asks)
        return self.whole(proposal, 201)

    @extend_schema(responses=serializers.WorkingCopySerializer)
    @action(["get"], detail=True)
    def draft(self, request: Request, pk: str) -> Response:
        """What your side has typed and not sent. Where there is nothing, the latest revision."""
        return self.render(serializers.WorkingCopySerializer, drafts.working_copy(self.get_object(), self.actor))

    @extend_schema(request=bodies.ContentsSerializer, responses=serializers.WorkingCopySerializer)
    @draft.mapping.put
    def save_draft(self, request: Request, pk: str) -> Response:
        """Keep these contents without checking or sending them."""
        proposal = self.get_object()
        contents = bodies.revised_contents(self.valid_body(bodies.ContentsSerializer), proposal)
        bodies.require_rows(contents)
        copy = drafts.save_copy(proposal, contents, actor=self.actor, seen=self.seen_version())
        return self.render(serializers.WorkingCopySerializer, copy)

    @extend_schema(responses={204: None})
    @draft.mapping.delete
    def discard_changes(self, request: Request, pk: str) -> Response:
        """Drop your side's unsent changes to a submitted proposal."""
        drafts.discard_changes(self.get_object(), actor=self.actor, seen=self.seen_version())
        return Response(status=204)

    @post_action(None)
    def submit(self, request: Request, pk: str) -> Response:
        """Check and submit the draft, or your side's unsent changes. If-Match takes the ETag of `draft/`."""
        proposal = self.get_object()
        drafts.submit_copy(proposal, actor=self.actor, seen=self.seen_version())
        return self.whole(proposal)

    @extend_schema(request=None, responses={201: WHOLE})
    @action(["post"], detail=True)
    def copy(self, request: Request, pk: str) -> Response:
        """Begin a new draft from what this proposal asked for."""
        return self.whole(drafts.copy_to_draft(self.as_seen(), actor=self.actor), 201)
