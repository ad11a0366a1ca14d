"""Every table can be looked at in the admin. Changes go through the product's pages, which check and record them."""

from typing import Any

from django.apps import apps
from django.contrib import admin
from django.db import models
from django.http import HttpRequest

from sites.people.access import access_of

# Hashes, links that log someone in, and answers that were given to another user.
SECRETS = {"digest", "mail.body", "idempotentrequest.body"}
LISTED_COLUMNS = 5
Column = models.Field[Any, Any]
_BULKY = (models.JSONField, models.BinaryField, models.TextField)


class ReadOnlyAdmin(admin.ModelAdmin[Any]):
    actions = None
    list_select_related = ()
    ordering = ["-pk"]
    show_full_result_count = False

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        return [field.name for field in self._shown()]

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        return ["pk", *(field.name for field in self._listed())]

    def get_search_fields(self, request: HttpRequest) -> list[str]:
        return [field.name for field in self._shown() if type(field) is models.CharField]

    def get_queryset(self, request: HttpRequest) -> models.QuerySet[Any]:
        bulky = [field.name for field in self.opts.fields if isinstance(field, _BULKY)]
        related = [field.name for field in self._listed() if field.is_relation]
        return super().get_queryset(request).defer(*bulky).prefetch_related(*related)

    def _shown(self) -> list[Column]:
        return [field for field in self.opts.fields if not _is_hidden(field)]

    def _listed(self) -> list[Column]:
        brief = [field for field in self._shown() if not field.primary_key and not isinstance(field, _BULKY)]
        return [field for field in brief if field.name != "version"][:LISTED_COLUMNS]

    def has_module_permission(self, request: HttpRequest) -> bool:
        return access_of(request.user).is_administrator

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return access_of(request.user).is_administrator

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


def _is_hidden(field: Column) -> bool:
    names = {field.name, f"{field.model._meta.model_name}.{field.name}"}
    return isinstance(field, models.BinaryField) or bool(names & SECRETS)


def register_read_only(app_label: str) -> None:
    """Every model of the app that has no admin of its own, so that a new one is never editable by oversight."""
    for model in apps.get_app_config(app_label).get_models():
        if not admin.site.is_registered(model):
            admin.site.register(model, ReadOnlyAdmin)
