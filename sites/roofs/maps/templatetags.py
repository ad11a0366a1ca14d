"""What the templates of a map need, whichever view renders them."""

from typing import Any

from django import template
from django.template import RequestContext

from sites.roofs.maps.background import background_for
from sites.roofs.maps.base_map import base_map

register = template.Library()
register.simple_tag(base_map)


@register.simple_tag(takes_context=True)
def map_background(context: RequestContext) -> dict[str, Any] | None:
    """The background, the first time that a page asks. After that None, so that the page loads Leaflet once."""
    of_the_page: dict[Any, Any] = context.render_context.dicts[0]
    if "has_map" in of_the_page:
        return None
    of_the_page["has_map"] = True
    return background_for(context.request)._asdict()
