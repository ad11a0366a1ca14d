"""Shows this app's models in the Django admin, read-only."""

from sites.accounts.admin import register_read_only

register_read_only("analysis")
