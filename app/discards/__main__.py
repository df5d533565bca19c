"""``python -m discards``."""

from discards.cli import main

main()
