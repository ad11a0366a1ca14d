from django.apps import AppConfig
from django.db.models.signals import post_migrate


class SitesConfig(AppConfig):
    name = "sites"

    def ready(self) -> None:
        from sites.equipment.stored import seed_catalogue

        post_migrate.connect(seed_catalogue, sender=self)
