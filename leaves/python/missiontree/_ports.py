"""Ports, from the parameters of a function."""

import dataclasses
import enum
import inspect
import typing
from collections.abc import Callable
from typing import Annotated, Any, Literal

from ._node import InOut, Input, Json, Node, Output, Port
from ._values import UnshareableError, to_json, without_none

NO_DEFAULT = object()
SCALARS = {float: "number", int: "integer", bool: "boolean", str: "string"}
DIRECTIONS: dict[type[Port] | None, str] = {None: "input", Input: "input", Output: "output", InOut: "inout"}


@dataclasses.dataclass(frozen=True)
class PortSpec:
    name: str
    hint: Any
    #: The class that the body gets in place of a value.
    handle: type[Port] | None = None
    default: object = NO_DEFAULT
    description: str = ""

    def describe(self) -> Json:
        hint = without_none(self.hint)
        has_default = self.default is not NO_DEFAULT
        port: Json = {
            "name": self.name,
            "direction": DIRECTIONS[self.handle],
            "description": self.description,
            "optional": has_default or hint != self.hint,
            "follows": self.handle in (Input, InOut),
            **describe_type(hint),
        }
        try:
            return {**port, "defaultValue": to_json(self.default)} if has_default else port
        except UnshareableError:
            return port


def describe_type(hint: Any) -> Json:
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if hint in SCALARS:
        return {"type": SCALARS[hint]}
    if origin is list and arguments[0] in SCALARS:
        return {"type": f"{SCALARS[arguments[0]]}[]"}
    if origin is Literal and all(isinstance(each, str) for each in arguments):
        return {"type": "choice", "choices": arguments}
    if origin is None and isinstance(hint, type) and hint not in (Any, object, dict, list):
        if issubclass(hint, enum.Enum):
            return {"type": "choice", "choices": list(hint.__members__)}
        return {"type": hint.__name__, "converts": True}
    return {"type": "any"}


def port_of(name: str, hint: Any, default: object = NO_DEFAULT) -> PortSpec:
    notes: list[object] = []
    if default is None:
        # Python 3.10 wraps the annotation of such a parameter in Optional.
        hint = without_none(hint)
    if typing.get_origin(hint) is Annotated:
        hint, *notes = typing.get_args(hint)
    description = " ".join(note for note in notes if isinstance(note, str))
    handle = typing.get_origin(hint) or hint
    if handle in (Input, Output, InOut):
        return PortSpec(name, (*typing.get_args(hint), Any)[0], handle, default, description)
    return PortSpec(name, hint, None, default, description)


def parameters_of(function: Callable[..., object]) -> tuple[list[PortSpec], str | None]:
    """Its ports, and the name of the parameter that takes the `Node`."""
    annotated = getattr(function, "__init__" if isinstance(function, type) else "__wrapped__", function)
    hints = typing.get_type_hints(annotated, include_extras=True)
    ports, node = [], None
    for name, parameter in inspect.signature(function).parameters.items():
        if hints.get(name) is Node:
            node = name
        elif parameter.kind not in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            # Without an annotation, speed=0.5 would get the text of its attribute.
            guess = type(parameter.default) if type(parameter.default) in SCALARS else Any
            default = NO_DEFAULT if parameter.default is parameter.empty else parameter.default
            ports.append(port_of(name, hints.get(name, guess), default))
    return ports, node
