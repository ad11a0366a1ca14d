from sites.accounts.admin import register_read_only

register_read_only("analysis")
