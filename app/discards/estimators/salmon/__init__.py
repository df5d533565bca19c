"""Salmon: rates from mortality studies, deaths from encounters, and mark-selective fisheries."""

ESTIMATORS = ("incidental_mortality", "mark_selective", "study_rates")
