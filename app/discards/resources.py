"""Where the migrations, seeds and queries are."""

from pathlib import Path


def bundled(folder: str) -> Path:
    """A folder that a wheel carries inside the package, and a checkout at its root."""
    package = Path(__file__).parent
    packed = package / "bundled" / folder
    return packed if packed.is_dir() else package.parent.parent / folder
