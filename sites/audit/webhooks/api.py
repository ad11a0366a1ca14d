"""The endpoints of webhooks."""

from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.mixins import ListModelMixin, RetrieveModelMixin
from rest_framework.request import Request
from rest_framework.response import Response

from sites.audit.webhooks import services
from sites.audit.webhooks.models import MAX_URL_LENGTH, Webhook, WebhookDelivery
from sites.audit.webhooks.names import event_names, unmatched_actions
from sites.audit.webhooks.sender import message_id
from sites.base.api.serializers import TEXT, Described, NoticeSerializer, StrictSerializer, list_of, url_field
from sites.base.api.views import ApiViewSet
from sites.people.access import signed_in

_ACTIONS = list_of(TEXT) | {"maxItems": services.MAX_ACTIONS}


class WebhookSerializer(StrictSerializer):
    id = serializers.IntegerField(read_only=True)
    url = url_field("webhook")
    owner = serializers.CharField(source="owner.username", read_only=True, help_text="It gets what this user may see.")
    target_url = serializers.CharField(max_length=MAX_URL_LENGTH, help_text="The receiver's address.")
    actions = Described(_ACTIONS, _ACTIONS, required=False, help_text="Like study.done or proposal.*. None means all.")
    active = serializers.BooleanField(required=False, help_text="False pauses it, and its events wait.")
    cursor = serializers.IntegerField(
        required=False,
        min_value=0,
        max_value=2**63 - 1,
        help_text="How far it has come in the feed. Set it to get events again, or to pass over some.",
    )
    state = serializers.ChoiceField(Webhook.State.choices, read_only=True)
    failures = serializers.IntegerField(read_only=True, help_text="In a row.")
    retry_at = serializers.DateTimeField(read_only=True, allow_null=True, help_text="Null unless it is failing.")
    created_at = serializers.DateTimeField(read_only=True)
    version = serializers.IntegerField(read_only=True, help_text="The ETag, for If-Match.")
    notices = serializers.SerializerMethodField(help_text="Filled only in the answer to a call that gives `actions`.")

    @extend_schema_field(NoticeSerializer(many=True))
    def get_notices(self, webhook: Webhook) -> list[dict[str, str]]:
        """Point out the actions that match no event. They are not refused, since the first may be yet to come."""
        if not (actions := self.context.get("sent_actions")):
            return []
        notices = []
        for action_name, nearest in unmatched_actions(actions, event_names(webhook.owner)):
            advice = f"Did you mean {nearest[0]}?" if nearest else "If you expect one, check the spelling."
            message = f"No event that the webhook's owner may see has matched {action_name} so far. {advice}"
            notices.append({"field": "actions", "message": message})
        return notices


class WebhookWithSecretSerializer(WebhookSerializer):
    secret = serializers.CharField(read_only=True, allow_null=True, help_text="Shown once; null in a replayed answer.")


class WebhookDeliverySerializer(serializers.ModelSerializer[WebhookDelivery]):
    event_id = serializers.IntegerField()
    action = serializers.CharField(source="event.action")
    cursor = serializers.IntegerField(
        source="event.position", max_value=2**63 - 1, help_text="The event's place in the feed."
    )
    message_id = serializers.SerializerMethodField(help_text="The `webhook-id` header.")
    delivered = serializers.BooleanField()

    class Meta:
        model = WebhookDelivery
        fields = (
            *("id", "at", "event_id", "action", "cursor", "message_id", "attempt"),
            *("delivered", "status_code", "error", "duration_ms"),
        )

    def get_message_id(self, delivery: WebhookDelivery) -> str:
        return message_id(delivery.event)


class WebhookViewSet(ListModelMixin, RetrieveModelMixin, ApiViewSet):
    """Your webhooks. An administrator sees everyone's."""

    queryset = Webhook.objects.select_related("owner")
    serializer_class = WebhookSerializer

    @extend_schema(responses={201: WebhookWithSecretSerializer})
    def create(self, request: Request) -> Response:
        """It gets what happens from here on, unless you give a `cursor`."""
        sent = self.valid_body(WebhookSerializer)
        webhook = services.add_webhook(sent, actor=signed_in(request))
        return Response(WebhookWithSecretSerializer(webhook, context=self._context_after(sent)).data, 201)

    def partial_update(self, request: Request, pk: str) -> Response:
        webhook, sent = self.get_object(), WebhookSerializer(data=request.data, partial=True)
        sent.is_valid(raise_exception=True)
        services.change_webhook(webhook, sent.validated_data, **self._by_whom())
        return Response(WebhookSerializer(webhook, context=self._context_after(sent.validated_data)).data)

    def destroy(self, request: Request, pk: str) -> Response:
        services.delete_webhook(self.get_object(), **self._by_whom())
        return Response(status=204)

    @extend_schema(request=None, responses=WebhookWithSecretSerializer)
    @action(["POST"], detail=True, url_path="replace-secret")
    def replace_secret(self, request: Request, pk: str) -> Response:
        """What the receiver refuses until it has the new secret is sent again."""
        webhook = self.get_object()
        services.replace_secret(webhook, **self._by_whom())
        return Response(WebhookWithSecretSerializer(webhook, context=self.get_serializer_context()).data)

    @extend_schema(request=None, responses={202: WebhookSerializer})
    @action(["POST"], detail=True)
    def test(self, request: Request, pk: str) -> Response:
        """Try a failing webhook again at once, or give a working one the event `webhook.tested`."""
        webhook = self.get_object()
        services.try_webhook(webhook, **self._by_whom())
        return Response(self.get_serializer(webhook).data, 202)

    @extend_schema(responses=WebhookDeliverySerializer(many=True))
    @action(["GET"], detail=True, query_parameters=("cursor", "limit"), page_order="-id")
    def deliveries(self, request: Request, pk: str) -> Response:
        """Every attempt of the last 30 days, the newest first."""
        page = self.paginate_queryset(self.get_object().deliveries.select_related("event"))
        return self.get_paginated_response(WebhookDeliverySerializer(page, many=True).data)

    def _by_whom(self) -> dict[str, Any]:
        return {"actor": self.request.user, "seen": self.seen_version()}

    def _context_after(self, sent: dict[str, Any]) -> dict[str, Any]:
        return {**self.get_serializer_context(), "sent_actions": sent.get("actions")}
