"""Mortality rates from tagging and holding studies."""

ESTIMATORS = ("survival_curve", "survival_mixture", "tag_survival")
