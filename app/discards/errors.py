"""The one exception that users are meant to see."""


class DiscardsError(Exception):
    """A refusal. The message says what, where and what to do next; nothing was stored."""
