"""Terminal tables, exports and the report."""
