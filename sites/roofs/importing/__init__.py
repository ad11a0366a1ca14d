"""Imports map files: `files` reads one, `features` finds its roofs and gates, and `plan` sets them beside ours."""
