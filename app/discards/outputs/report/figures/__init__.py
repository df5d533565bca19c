"""Charts. Each function takes stored results and returns a matplotlib figure."""
