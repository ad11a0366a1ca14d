"""Registers the admin, and seeds a new database's catalogue."""

from django.apps import AppConfig
from django.db.models.signals import post_migrate, pre_save


class SitesConfig(AppConfig):
    name = "sites"

    def ready(self) -> None:
        from django.contrib.auth.models import UserManager
        from django.contrib.sessions.models import SessionManager

        import sites.accounts.admin  # noqa: F401  (it registers the models)
        from sites.accounts.disabling import end_access_on_change
        from sites.base.db import fold_case_in_lookups
        from sites.base.prepared import PreparedQuerySet
        from sites.equipment.models import seed_catalogue

        fold_case_in_lookups()
        for manager in (SessionManager, UserManager):  # every page reads one of each
            manager._queryset_class = PreparedQuerySet  # type: ignore[attr-defined]
        post_migrate.connect(seed_catalogue, sender=self)
        pre_save.connect(end_access_on_change, sender="auth.User")
