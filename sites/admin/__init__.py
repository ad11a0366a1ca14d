"""The Django admin, for the administrator: users and roles can be changed, and the rest looked at."""

from django.contrib import admin
from django.contrib.auth.models import Group, User

from sites.admin.people import RecordedRoleAdmin, RecordedUserAdmin
from sites.admin.read_only import register_read_only
from sites.people.models import Role

admin.site.site_header = admin.site.site_title = "AFC administration"
admin.site.index_title = "Users, roles and tables"
admin.site.enable_nav_sidebar = False

admin.site.unregister([Group, User])  # roles take the place of groups and permissions
admin.site.register(User, RecordedUserAdmin)
admin.site.register(Role, RecordedRoleAdmin)
register_read_only("sites")
