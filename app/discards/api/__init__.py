"""The functions that the package exports and the commands call."""
