"""The statistics: arrays in, numbers out. No database and no files."""
