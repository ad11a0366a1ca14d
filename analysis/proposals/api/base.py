"""What the endpoints under one proposal share."""

from typing import Any

from django.contrib.auth.models import User
from rest_framework.response import Response
from rest_framework.serializers import Serializer

from analysis.proposals.api.serializers import ProposalSerializer
from analysis.proposals.models import Proposal
from sites.base.api.views import ApiViewSet
from sites.base.versions import LostUpdate
from sites.people.access import signed_in


class ProposalEndpoints(ApiViewSet):
    queryset = Proposal.objects.select_related("airport", "licensee", "study")
    serializer_class: type[Serializer[Any]] = ProposalSerializer

    def as_seen(self) -> Proposal:
        """For an action that honours If-Match but does not itself make a new version."""
        proposal: Proposal = self.get_object()
        if self.seen_version() not in (None, proposal.version):
            raise LostUpdate
        return proposal

    @property
    def actor(self) -> User:
        return signed_in(self.request)

    def render(self, serializer: type[Serializer[Any]], value: Any, status: int = 200) -> Response:
        context = self.get_serializer_context()
        return Response(serializer(value, many=isinstance(value, list), context=context).data, status)

    def whole(self, proposal: Proposal, status: int = 200) -> Response:
        related = self.get_queryset().select_related("revision__created_by")
        fresh = related.prefetch_related("concurrences__licensee", "decisions__actor").get(pk=proposal.pk)
        return self.render(ProposalSerializer, fresh, status)
