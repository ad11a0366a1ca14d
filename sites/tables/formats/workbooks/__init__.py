"""Workbooks, read as they are shown: their values, and the formatting that changes what a value means."""
