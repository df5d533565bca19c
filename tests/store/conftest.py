import pytest


@pytest.fixture(autouse=True)
def as_for_a_user(every_command_opens_the_file):
    """These tests are about the file, its log and its locks."""
