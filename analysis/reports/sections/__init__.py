"""The sections of the PDF report. `analysis.reports.report` puts them in order."""
