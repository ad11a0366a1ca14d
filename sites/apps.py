"""Registers the admin, and seeds a new database's catalogue."""

from django.apps import AppConfig, apps
from django.db.models.signals import post_migrate, pre_save


class SitesConfig(AppConfig):
    name = "sites"

    def ready(self) -> None:
        import sites.accounts.admin  # noqa: F401  (it registers the models)
        from sites.accounts.disabling import end_access_on_change
        from sites.base.db import fold_case_in_lookups
        from sites.base.prepared import prepare_managers
        from sites.equipment.models import seed_catalogue

        fold_case_in_lookups()
        ours = (model for label in ("sites", "analysis") for model in apps.get_app_config(label).get_models())
        logins = (apps.get_model(label) for label in ("auth.User", "sessions.Session"))  # read for every page
        prepare_managers(*(model._base_manager for model in ours), *(model._default_manager for model in logins))
        post_migrate.connect(seed_catalogue, sender=self)
        pre_save.connect(end_access_on_change, sender="auth.User")
