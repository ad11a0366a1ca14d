"""The Django admin. Users and roles can be changed, with each change in the audit log; the rest is read-only."""

from typing import Any

from django.apps import apps
from django.conf import settings
from django.contrib import admin
from django.contrib.auth.admin import UserAdmin
from django.contrib.auth.forms import AdminUserCreationForm, UserChangeForm
from django.contrib.auth.models import Group, User
from django.db import models, transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse

from sites.accounts.forms import NoTwinsForm
from sites.accounts.services import log_grant
from sites.audit.log import log
from sites.people.access import access_of, require, signed_in
from sites.people.models import Role

REASON = "Changed in the administration."
# Hashes, links that log someone in, and answers that were given to another user.
SECRETS = {"digest", "mail.body", "idempotentrequest.body"}
LISTED_COLUMNS = 5
Column = models.Field[Any, Any]
_BULKY = (models.JSONField, models.BinaryField, models.TextField)


def _facts(user: User) -> dict[str, Any]:
    named = {name: getattr(user, name) for name in ("username", "first_name", "last_name", "email")}
    return named | {"active": user.is_active, "administrator": user.is_superuser}


class AddUserForm(NoTwinsForm, AdminUserCreationForm):
    pass


class AddPasswordlessUserForm(NoTwinsForm):
    def save(self, commit: bool = True) -> User:
        self.instance.set_unusable_password()
        return super().save(commit)


class ChangeUserForm(NoTwinsForm, UserChangeForm):  # type: ignore[type-arg]  # generic in the stubs only
    pass


class AuditedUserAdmin(UserAdmin[User]):
    """Edits users. None is deleted, because the audit log names them: clear "Active" instead."""

    form, add_form = ChangeUserForm, AddUserForm
    fieldsets = (
        (None, {"fields": ("username", "password", "first_name", "last_name", "email")}),
        ("Access", {"fields": ("is_active", "is_superuser", "roles_held", "single_sign_on")}),
        ("Dates", {"fields": ("last_login", "date_joined")}),
    )
    add_fieldsets = ((None, {"fields": ("username", "email", "password1", "password2")}),)
    readonly_fields = ("roles_held", "single_sign_on", "last_login", "date_joined")
    list_display = ("username", "email", "first_name", "last_name", "is_active", "is_superuser")
    list_filter = ("is_active", "is_superuser")
    actions = None

    @admin.display(description="Roles")
    def roles_held(self, user: User) -> str:
        return ", ".join(role.title for role in user.roles.select_related("airport", "licensee")) or "None"

    @admin.display(description="Single sign-on")
    def single_sign_on(self, user: User) -> str:
        return ", ".join(map(str, user.identities.all())) or "Not linked"

    def get_fieldsets(self, request: HttpRequest, obj: User | None = None) -> Any:
        fieldsets: Any = super().get_fieldsets(request, obj)
        return [
            (title, {"fields": [name for name in part["fields"] if settings.AFC_PASSWORDS or "password" not in name]})
            for title, part in fieldsets
        ]

    def get_form(self, request: HttpRequest, obj: User | None = None, change: bool = False, **kwargs: Any) -> Any:
        if obj is None and not settings.AFC_PASSWORDS:
            kwargs["form"] = AddPasswordlessUserForm
        return super().get_form(request, obj, change=change, **kwargs)

    def get_readonly_fields(self, request: HttpRequest, obj: User | None = None) -> tuple[str, ...]:
        """Nobody can take their own access away, so there is always an administrator."""
        return (*self.readonly_fields, *(("is_active", "is_superuser") if obj == request.user else ()))

    def has_delete_permission(self, request: HttpRequest, obj: User | None = None) -> bool:
        return False

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        before = _facts(User.objects.get(pk=obj.pk)) if change else None
        obj.is_staff = obj.is_superuser
        obj.save()
        if before != _facts(obj):
            action = "user.changed" if change else "user.created"
            log(signed_in(request), action, obj, before=before, after=_facts(obj), reason=REASON)

    @transaction.atomic
    def user_change_password(self, request: HttpRequest, id: str, form_url: str = "") -> HttpResponse:
        require(settings.AFC_PASSWORDS, "Passwords are turned off here.")
        before = self.get_object(request, id)
        response = super().user_change_password(request, id, form_url)
        if before and before.password != User.objects.get(pk=before.pk).password:
            log(signed_in(request), "password.changed", before, reason=REASON)
        return response


class AuditedRoleAdmin(admin.ModelAdmin[Role]):
    """Edits roles."""

    fields = ("user", "kind", "airport", "licensee")
    list_display = ("user", "kind", "airport", "licensee")
    list_filter = ("kind",)
    list_select_related = ("user", "airport", "licensee")
    search_fields = ("user__username", "airport__code", "licensee__name")

    def save_model(self, request: HttpRequest, obj: Role, form: Any, change: bool) -> None:
        """A change is logged as one role withdrawn and another granted, so that both airports see theirs."""
        if change and not form.has_changed():
            return
        if change:
            log_grant(signed_in(request), "role.withdrawn", Role.objects.get(pk=obj.pk), REASON)
        obj.save()
        log_grant(signed_in(request), "role.granted", obj, REASON)

    def delete_model(self, request: HttpRequest, obj: Role) -> None:
        log_grant(signed_in(request), "role.withdrawn", obj, REASON)
        obj.delete()

    @transaction.atomic
    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[Role]) -> None:
        for role in queryset:
            self.delete_model(request, role)


class ReadOnlyAdmin(admin.ModelAdmin[Any]):
    """Shows a table without its secrets. Changes go through the product's pages, which check and log them."""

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


admin.site.site_header = admin.site.site_title = "AFC administration"
admin.site.index_title = "Users, roles and tables"
admin.site.enable_nav_sidebar = False

admin.site.unregister([Group, User])  # roles take the place of groups and permissions
admin.site.register(User, AuditedUserAdmin)
admin.site.register(Role, AuditedRoleAdmin)
register_read_only("sites")
