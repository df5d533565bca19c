"""The database file: its tables, connections, locking and upgrades."""
