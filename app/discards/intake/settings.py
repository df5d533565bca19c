"""Reading a layout's TOML strictly, so that a misspelled setting is never ignored."""

import re
from typing import Any

from discards.errors import DiscardsError
from discards.wording import did_you_mean


class Settings:
    """A TOML table that refuses a value of the wrong type, and keys that nothing asked for."""

    def __init__(self, content: Any, place: str) -> None:
        if not isinstance(content, dict):
            raise DiscardsError(f"{place.rstrip('.')} must be a table.")
        self.content: dict[str, Any] = content
        self.place = place
        self.asked: list[str] = []

    def get(self, key: str, expected: Any, default: Any = None) -> Any:
        self.asked.append(key)
        value = self.content.get(key, default)
        if key in self.content and not isinstance(value, expected):
            raise DiscardsError(f"{self.place}{key} cannot be {value!r}.")
        return value

    def need(self, key: str) -> str:
        if not (text := self.get(key, str)):
            raise DiscardsError(f'it needs {self.place}{key} = "...".')
        return str(text)

    def texts(self, key: str) -> tuple[str, ...]:
        value = self.get(key, str | int | float | list, [])
        return tuple(map(str, value if isinstance(value, list) else [value]))

    def pattern(self, key: str) -> str | None:
        pattern: str | None = self.get(key, str)
        try:
            re.compile(pattern or "")
        except re.error as error:
            raise DiscardsError(f"{self.place}{key} is no regular expression: {error}.") from None
        return pattern

    def factor(self, key: str) -> float:
        factor = float(self.get(key, int | float, 1))
        if not 0 < factor < float("inf"):
            raise DiscardsError(f"{self.place}{key} must be above 0.")
        return factor

    def table(self, key: str) -> "Settings":
        return Settings(self.get(key, dict, {}), f"{self.place}{key}.")

    def lists(self, key: str) -> dict[str, tuple[str, ...]]:
        table = self.table(key)
        return {name: table.texts(name) for name in table.content}

    def tables(self, key: str) -> list["Settings"]:
        return [Settings(one, f"{self.place}{key}.") for one in self.get(key, list, [])]

    def finish(self) -> None:
        for key in self.content:
            if key not in self.asked:
                hint = did_you_mean(key, self.asked)
                raise DiscardsError(f"{self.place}{key} is not a setting.{hint}")
