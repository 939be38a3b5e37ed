"""Python's values as JSON, and back."""

import dataclasses
import enum
import math
import numbers
import typing
from collections.abc import Iterable
from types import NoneType, UnionType
from typing import Any

MAX_DEPTH = 100
MAX_EXACT = 2**53 - 1


class UnshareableError(Exception):
    """JSON has no form for the value."""


def to_json(value: object, depth: int = 0) -> object:
    if value is None or type(value) in (str, bool) or (type(value) is float and math.isfinite(value)):
        return value
    if isinstance(value, enum.Enum):
        return value.name
    if isinstance(value, (int, numbers.Integral)):
        return int(value) if abs(int(value)) <= MAX_EXACT else {"$integer": str(value)}
    if isinstance(value, numbers.Real):
        number = float(value)
        return number if math.isfinite(number) else {"$number": str(number).replace("inf", "Infinity")}
    if depth < MAX_DEPTH:
        if type(value) in (list, tuple):
            return [to_json(item, depth + 1) for item in typing.cast(Iterable[object], value)]
        if dataclasses.is_dataclass(value) and not isinstance(value, type):
            value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
        if isinstance(value, dict) and all(isinstance(key, str) for key in value):
            return {key: to_json(item, depth + 1) for key, item in value.items()}
    raise UnshareableError


def to_json_or_text(value: object) -> object:
    """For values that are only shown."""
    try:
        return to_json(value)
    except UnshareableError:
        return repr(value)


def without_none(hint: Any) -> Any:
    """`T` for `T | None`."""
    if typing.get_origin(hint) not in (typing.Union, UnionType):
        return hint
    others = [each for each in typing.get_args(hint) if each is not NoneType]
    return others[0] if len(others) == 1 else hint


def from_text(text: str, hint: Any) -> object:
    """A literal as a value of a type that the executor cannot read itself."""
    if hasattr(hint, "from_string"):
        return hint.from_string(text)
    name = getattr(hint, "__name__", hint)
    raise TypeError(f'"{text}" is text, and {name} has no from_string(). Add one, or give a {{key}}.')


class Handles:
    """The values of one mission that only Python can hold. The executor has a number in the place of each."""

    def __init__(self) -> None:
        self._values: dict[int, object] = {}
        self._last = 0

    def encode(self, value: object) -> object:
        try:
            return to_json(value)
        except UnshareableError:
            self._last += 1
            self._values[self._last] = value
            return {"$handle": self._last, "type": type(value).__qualname__}

    def keep_only(self, kept: Iterable[int]) -> None:
        self._values = {handle: self._values[handle] for handle in kept if handle in self._values}

    def decode(self, json: Any, hint: Any = Any) -> object:
        """The value as the annotation has it. Raises if it does not fit."""
        if hint is float and type(json) in (int, float):
            return float(json)
        if type(json) is hint and hint in (str, int, bool):
            return json
        if without_none(hint) is not hint:
            return self.decode(json, without_none(hint))
        if isinstance(json, dict):
            return self._decode_object(json, hint)
        if isinstance(json, list):
            return self._decode_list(json, hint)
        if json is None or hint in (Any, object) or not isinstance(hint, type):
            return json
        if issubclass(hint, enum.Enum):
            return hint[json]
        return from_text(str(json), hint)

    def _decode_list(self, json: list[object], hint: Any) -> object:
        items = [each for each in typing.get_args(hint) if each is not Ellipsis] or [Any]
        values = [self.decode(item, items[min(index, len(items) - 1)]) for index, item in enumerate(json)]
        return tuple(values) if (typing.get_origin(hint) or hint) is tuple else values

    def _decode_object(self, json: dict[str, Any], hint: Any) -> object:
        if "$number" in json:
            return float(json["$number"])
        if "$integer" in json:
            return int(json["$integer"])
        if "$unshared" in json:
            raise TypeError(json["$unshared"])
        if "$handle" in json:
            if json["$handle"] not in self._values:
                raise LookupError("Its value was freed when no key held it.")
            return self._values[json["$handle"]]
        if isinstance(hint, type) and dataclasses.is_dataclass(hint):
            hints = typing.get_type_hints(hint)
            names = [field.name for field in dataclasses.fields(hint) if field.init and field.name in json]
            return hint(**{name: self.decode(json[name], hints[name]) for name in names})
        item = typing.get_args(hint)[-1] if typing.get_origin(hint) is dict else Any
        return {key: self.decode(value, item) for key, value in json.items()}
