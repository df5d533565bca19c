"""The parts of tag-survival."""
