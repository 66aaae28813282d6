"""The PDF report. Internal."""
