from sites.admin.read_only import register_read_only

register_read_only("analysis")
