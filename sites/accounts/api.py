"""Roles, invitations, requests for access and tokens."""

from datetime import datetime
from typing import Any

from django.utils import timezone
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from sites.accounts import services
from sites.accounts.models import AccessRequest, ApiToken, Invitation
from sites.accounts.tokens import issue_token, revoke_token
from sites.airports.models import Airport
from sites.base.api.serializers import StrictModelSerializer, StrictSerializer
from sites.base.api.views import ApiViewSet
from sites.base.mail import MAX_ADDRESS_LENGTH
from sites.errors import FieldErrors
from sites.licensees.models import Licensee
from sites.people.access import access_of, require, signed_in
from sites.people.models import Grant, Role


class GrantSerializer(StrictSerializer):
    id = serializers.IntegerField(read_only=True)
    kind = serializers.ChoiceField(Grant.Kind.choices)
    airport = serializers.CharField(required=False, allow_null=True, help_text="Its code; not for a member.")
    licensee = serializers.CharField(required=False, allow_null=True, help_text="Its name; for a member.")


class RoleSerializer(GrantSerializer):
    username = serializers.CharField(source="user.username")


class InvitationSerializer(GrantSerializer):
    email = serializers.EmailField(max_length=MAX_ADDRESS_LENGTH)
    expires_at = serializers.DateTimeField(read_only=True)


class InvitedSerializer(StrictSerializer):
    role = RoleSerializer(allow_null=True, help_text="Where the address has an account already.")
    invitation = InvitationSerializer(allow_null=True)


class AccessRequestSerializer(StrictModelSerializer):
    class Meta:
        model = AccessRequest
        fields = ["id", "name", "email", "organisation", "note", "asked_at"]


class AdmitSerializer(StrictSerializer):
    licensee = serializers.CharField(required=False, help_text="By default, the organisation that the request names.")


class DeclineSerializer(StrictSerializer):
    reason = serializers.CharField(max_length=1000, default="", allow_blank=True)


class TokenSerializer(StrictModelSerializer):
    state = serializers.ChoiceField(["active", "expired", "revoked"], read_only=True)

    class Meta:
        model = ApiToken
        fields = ["id", "name", "prefix", "read_only", "state", "created_at", "expires_at", "last_used_at"]

    def validate_expires_at(self, expires_at: datetime | None) -> datetime | None:
        if expires_at and expires_at <= timezone.now():
            raise serializers.ValidationError("That is in the past.")
        return expires_at


class NewTokenSerializer(TokenSerializer):
    token = serializers.CharField(read_only=True, allow_null=True, help_text="Shown once; null in a replayed answer.")

    class Meta(TokenSerializer.Meta):
        fields = [*TokenSerializer.Meta.fields, "token"]


class MeSerializer(StrictSerializer):
    username = serializers.CharField()
    is_administrator = serializers.BooleanField(source="is_superuser")
    roles = GrantSerializer(many=True)


def _licensee(name: str | None) -> Licensee | None:
    licensee = Licensee.objects.named(name) if name else None
    if name and licensee is None:
        raise FieldErrors({"licensee": ["There is no licensee of that name."]})
    return licensee


def _invited(grant: Role | Invitation) -> Response:
    given: dict[str, Any] = {"role": None, "invitation": None, str(grant._meta.model_name): grant}
    return Response(InvitedSerializer(given).data, 201)


class GrantViewSet(mixins.ListModelMixin, mixins.DestroyModelMixin, ApiViewSet):
    def perform_destroy(self, instance: Role | Invitation) -> None:
        services.withdraw_grant(signed_in(self.request), instance)


class RoleViewSet(GrantViewSet):
    queryset = Role.objects.select_related("user", "airport", "licensee")
    serializer_class = RoleSerializer


class InvitationViewSet(GrantViewSet):
    queryset = Invitation.objects.select_related("airport", "licensee")
    serializer_class = InvitationSerializer

    @extend_schema(responses={201: InvitedSerializer})
    def create(self, request: Request) -> Response:
        require(access_of(request.user).is_coordinator, "Only a coordinator may invite people.")
        body = self.valid_body(InvitationSerializer)
        airport = Airport.objects.visible_to(request.user).with_code(body.get("airport") or "")
        if body.get("airport") and airport is None:
            raise FieldErrors({"airport": ["There is no such airport."]})
        licensee = _licensee(body.get("licensee"))
        return _invited(services.invite_person(signed_in(request), body["email"], body["kind"], airport, licensee))


class AccessRequestViewSet(mixins.ListModelMixin, ApiViewSet):
    queryset = AccessRequest.objects.all()
    serializer_class = AccessRequestSerializer

    @extend_schema(request=AdmitSerializer, responses={201: InvitedSerializer})
    @action(detail=True, methods=["post"])
    def admit(self, request: Request, pk: str) -> Response:
        asked = self.get_object()
        licensee = _licensee(self.valid_body(AdmitSerializer).get("licensee"))
        return _invited(services.admit_request(signed_in(request), asked, licensee))

    @extend_schema(request=DeclineSerializer, responses={204: None})
    @action(detail=True, methods=["post"])
    def decline(self, request: Request, pk: str) -> Response:
        services.decline_request(signed_in(request), self.get_object(), self.valid_body(DeclineSerializer)["reason"])
        return Response(status=204)


class TokenViewSet(mixins.ListModelMixin, mixins.DestroyModelMixin, ApiViewSet):
    """Your own tokens. DELETE revokes one."""

    queryset = ApiToken.objects.all()
    serializer_class = TokenSerializer

    @extend_schema(responses={201: NewTokenSerializer})
    def create(self, request: Request) -> Response:
        body = self.valid_body(TokenSerializer)
        latest = request.auth.expires_at if isinstance(request.auth, ApiToken) else None
        if latest and (body.get("expires_at") is None or body["expires_at"] > latest):
            raise FieldErrors({"expires_at": ["A token cannot make one that outlives it."]})
        token, secret = issue_token(signed_in(request), **body)
        return Response({**TokenSerializer(token).data, "token": secret}, 201)

    def perform_destroy(self, instance: ApiToken) -> None:
        revoke_token(instance, signed_in(self.request))


class MeViewSet(ApiViewSet):
    serializer_class = MeSerializer

    def show(self, request: Request) -> Response:
        """Who the token acts as, with its roles."""
        user = signed_in(request)
        roles = user.roles.select_related("airport", "licensee")
        return Response(
            MeSerializer({"username": user.username, "is_superuser": user.is_superuser, "roles": roles}).data
        )


class BearerScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = "sites.accounts.tokens.BearerAuthentication"
    name = "bearerToken"
    priority = 1

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
