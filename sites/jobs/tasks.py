from celery import shared_task
from django.apps import apps

from sites.jobs.running import run_job


@shared_task(name="afc.run_job")
def run_job_task(model_label: str, job_id: int) -> None:
    run_job(apps.get_model(model_label), job_id)
