"""Cursor paging for every list."""

from typing import Any

from rest_framework.exceptions import NotFound, ValidationError
from rest_framework.pagination import Cursor, CursorPagination
from rest_framework.request import Request


class StablePaging(CursorPagination):
    """Paging by a unique, unchanging integer column (the view's `page_order`), so no row is missed or repeated."""

    page_size = 100
    page_size_query_param = "limit"
    max_page_size = 1000

    def get_ordering(self, request: Request, queryset: Any, view: Any) -> tuple[str, ...]:
        return (getattr(view, "page_order", "id"),)

    def get_page_size(self, request: Request) -> int:
        typed = request.query_params.get("limit", str(self.page_size))
        if not (typed.isascii() and typed.isdigit() and len(typed) < 6 and 1 <= int(typed) <= self.max_page_size):
            raise ValidationError({"limit": f"Give a whole number from 1 to {self.max_page_size}."})
        return int(typed)

    def decode_cursor(self, request: Request) -> Cursor | None:
        try:
            cursor = super().decode_cursor(request)
            if cursor and cursor.position is not None and abs(int(cursor.position)) >= 2**63:
                raise ValueError
        except (NotFound, ValueError):
            raise ValidationError({"cursor": "Use the cursor from a page's next or previous link."}) from None
        return cursor
