"""The forms that upload a table, and that answer and correct its preview."""
