"""Loads, assumptions, versions and their lineage."""
