from celery import shared_task
from django.apps import apps

from sites.base import log_context
from sites.base.jobs.running import run_job


@shared_task(name="afc.run_job")  # type: ignore[untyped-decorator]
def run_job_task(model_label: str, job_id: int, request_id: str = "-") -> None:
    token = log_context.request_id.set(request_id)
    try:
        run_job(apps.get_model(model_label), job_id)
    finally:
        log_context.request_id.reset(token)
