"""How people get in: logins, invitations, requests for access, API tokens and the Django admin."""
