"""What every endpoint shares: scoping, strict query strings, ETags and idempotency."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from django.db.models import QuerySet
from django.http import Http404
from rest_framework.exceptions import APIException, ValidationError
from rest_framework.mixins import ListModelMixin, RetrieveModelMixin
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer
from rest_framework.viewsets import GenericViewSet

from sites.base.api import idempotency
from sites.base.versions import LostUpdate, Seen, Versioned
from sites.errors import InputError

MAX_ETAGS = 20


class NoVersion(APIException):
    status_code = 412
    default_detail = "This has no ETag, so If-Match cannot be met. Send the request without it."


class FormatByPath(DefaultContentNegotiation):
    """For downloads, whose path says what kind of file they are, whatever Accept says."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: str | None = None) -> Any:
        return renderers[0], renderers[0].media_type


class ApiViewSet(GenericViewSet[Any]):
    lookup_value_regex = r"[0-9]{1,18}"
    page_order = "id"
    # Query parameters besides a list's filters and paging. An @action may set its own.
    query_parameters: tuple[str, ...] = ()
    saves_nothing = False

    def get_object(self) -> Any:
        if re.fullmatch(ApiViewSet.lookup_value_regex, str(self.kwargs.get("pk"))):
            self.kwargs["pk"] = int(self.kwargs["pk"])  # as text, its query could not be prepared
        thing = super().get_object()
        if not isinstance(thing, Versioned):
            self.refuse_condition()
        return thing

    def get_queryset(self) -> QuerySet[Any]:
        queryset: Any = super().get_queryset()
        scoped: QuerySet[Any] = queryset.visible_to(self.request.user)
        return scoped

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if "\0" in request.path:
            raise Http404
        self._refuse_unknown_parameters(request)
        self._matching_versions()  # too long a list is refused, whatever the handler does with it
        if request.method == "POST" and idempotency.HEADER in request.headers and not self.saves_nothing:
            handler = vars(self).get("post")
            if handler:
                vars(self)["post"] = partial(idempotency.answer_once, handler)

    def finalize_response(self, request: Request, response: Response, *args: Any, **kwargs: Any) -> Response:
        data = getattr(response, "data", None)
        if isinstance(data, dict) and isinstance(data.get("version"), int):
            response["ETag"] = f'"{data["version"]}"'
        if response.status_code == 201 and isinstance(data, dict) and "url" in data:
            response["Location"] = str(data["url"])  # WSGI takes no subclass of str
        return super().finalize_response(request, response, *args, **kwargs)

    def valid_body(self, serializer_class: type[Serializer[Any]]) -> dict[str, Any]:
        serializer = serializer_class(data=self.request.data, context=self.get_serializer_context())
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)

    def seen_version(self) -> Seen:
        """The versions in If-Match, for `Versioned.claim_version`; None where the client sets no condition."""
        versions = self._matching_versions()
        if versions is not None and not versions:
            raise LostUpdate
        return versions

    def refuse_condition(self) -> None:
        """For a change to something that has no ETag, where a condition can be neither checked nor met."""
        if self._matching_versions() is not None:
            raise NoVersion

    def _matching_versions(self) -> frozenset[int] | None:
        header = self.request.headers.get("If-Match", "*").strip()
        if header == "*" or self.request.method in SAFE_METHODS:
            return None
        tags = re.findall(r'(?:"[^"]*"|[^,"])+', header)
        if len(tags) > MAX_ETAGS:
            raise ValidationError({"If-Match": f"Give at most {MAX_ETAGS} ETags."})
        matches = (re.fullmatch(r'(?:W/)?"?([0-9]{1,9})"?', tag.strip()) for tag in tags)
        return frozenset(int(match[1]) for match in matches if match)

    def _refuse_unknown_parameters(self, request: Request) -> None:
        known = set(self.query_parameters)
        if self.action == "list":
            filterset = getattr(self, "filterset_class", None)
            known |= {*(filterset.base_filters if filterset else ()), *(("cursor", "limit") if self.paginator else ())}
        takes = f"This takes {', '.join(sorted(known))}." if known else "This takes none."
        unknown = {name: f"There is no such parameter. {takes}" for name in request.query_params if name not in known}
        if unknown:
            raise ValidationError(unknown)


class EditingViewSet(ListModelMixin, RetrieveModelMixin, ApiViewSet):
    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        self.query_parameters = ("reason",) if self.action == "destroy" else ()
        super().initial(request, *args, **kwargs)

    def filter_queryset(self, queryset: Any) -> Any:
        """A list leaves out what is decommissioned unless asked; a thing's own address does not."""
        return super().filter_queryset(queryset) if self.action == "list" else queryset

    def sent(self, described_by: type[Serializer[Any]] | None = None) -> dict[str, Any]:
        """The body's values. Read-only fields are passed over, so that an answer can be sent back."""
        if not isinstance(self.request.data, Mapping):
            raise InputError("The body must be a JSON object.")
        serializer: Any = (described_by or self.get_serializer_class())()
        ignored = {name for name, field in serializer.fields.items() if field.read_only} | {"reason"}
        return {name: value for name, value in self.request.data.items() if name not in ignored}

    def by_whom(self) -> dict[str, Any]:
        """A service's `actor` and `reason`."""
        source = self.request.query_params if self.request.method == "DELETE" else self.request.data
        return {"actor": self.request.user, "reason": source.get("reason") if isinstance(source, Mapping) else ""}

    def change(self, thing: object, service: Callable[..., object]) -> Response:
        """Hand the body to the service that changes this thing, and answer with the thing."""
        service(thing, self.sent(), **self.by_whom(), seen=self.seen_version())
        return self.answer(thing)

    def answer(self, thing: object, status: int = 200) -> Response:
        return Response(self.get_serializer(thing).data, status)
