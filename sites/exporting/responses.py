from django.http import HttpResponse
from django.utils.http import content_disposition_header


def attachment(content: bytes, file_name: str, content_type: str) -> HttpResponse:
    disposition = content_disposition_header(as_attachment=True, filename=file_name)
    return HttpResponse(content, content_type=content_type, headers={"Content-Disposition": disposition})
