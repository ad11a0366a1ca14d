"""Importing a table: plan it, show the plan as a preview, and apply it."""
