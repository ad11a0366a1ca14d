"""The project around the two apps: settings, the `afc` command, the servers, backups and the demo."""

__version__ = "1.1.0"
