"""The report: one self-contained page, drawn from stored estimates."""
