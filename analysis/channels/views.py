"""The page of a channel."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from analysis.channels.chart import channel_chart
from analysis.channels.services import channel_usage


@require_safe
def channel_page(request: HttpRequest, name: str) -> HttpResponse:
    usage = channel_usage(request.user, name)
    if name != usage.frequency_mhz:
        return redirect("channel", usage.frequency_mhz)
    chart = channel_chart(usage.airports) if usage.airports else None
    return render(request, "channels/channel.html", {"usage": usage, "chart": chart})
