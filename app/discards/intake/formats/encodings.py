"""Telling the encoding of a text file, whether of data or a layout."""

import codecs

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}

WESTERN = ("utf-8-sig", "discards-windows")
"""The codec and the error handler for text that shows no other encoding."""


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    """Bytes that are not UTF-8 are Windows-1252, which has all the letters of Latin-1."""
    assert isinstance(error, UnicodeDecodeError)
    byte = error.object[error.start : error.start + 1]
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), error.start + 1


codecs.register_error(WESTERN[1], _as_windows)


def wide_encoding(start: bytes) -> str | None:
    """UTF-16 or UTF-32, by its mark or by its zero bytes."""
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 8 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def decoded(content: bytes) -> str:
    """A small file's text, with one kind of line end."""
    encoding = wide_encoding(content)
    text = content.decode(encoding) if encoding else content.decode(*WESTERN)
    return text.replace("\r\n", "\n").replace("\r", "\n")
