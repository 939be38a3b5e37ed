"""What the body of a node is given, and what it may raise."""

from collections.abc import Mapping
from typing import Any, Generic, Literal, TypeVar, cast

T = TypeVar("T")
Json = dict[str, Any]


class ActionError(Exception):
    """Raise this from an action to fail with a code of your own, such as `empty-grasp`."""

    def __init__(self, code: str, message: str, details: Mapping[str, object] | None = None) -> None:
        super().__init__(message)
        self.code = code
        self.details = details


class UnknownOutcomeError(ActionError):
    """Raise this from an action that cannot tell whether what it began has stopped."""

    def __init__(self, message: str, details: Mapping[str, object] | None = None) -> None:
        super().__init__("unknown-outcome", message, details)


class Node:
    """The node that is running. A parameter with this annotation gets it, and is no port."""

    def __init__(self, name: str, path: str) -> None:
        self.name = name
        self.path = path
        #: What the node remembers for the length of the mission. It does not outlast the process.
        self.state: dict[str, Any] = {}
        self._inputs: dict[str, object] = {}
        self._outputs: dict[str, object] = {}
        self._logs: list[tuple[str, str]] = []
        self._progress: dict[str, object] = {}

    def log(self, level: Literal["debug", "info", "warning", "error"], message: str) -> None:
        """Writes to the mission's log, under this node's name."""
        self._logs.append((level if level in ("debug", "info", "error") else "warning", str(message)))

    def progress(self, **values: object) -> None:
        """Tells listeners and task clients how far the work has come."""
        self._progress.update(values)


class Port:
    def __init__(self, node: Node, name: str) -> None:
        self._node = node
        self._name = name


class Input(Port, Generic[T]):
    """An input that a long action follows. A plain parameter keeps the value that it had at the start."""

    def get(self) -> T:
        return cast(T, self._node._inputs[self._name])


class Output(Port, Generic[T]):
    """An output port."""

    def set(self, value: T) -> None:
        self._node._outputs[self._name] = value


class InOut(Input[T], Output[T]):
    """A port that the node reads and writes."""

    def set(self, value: T) -> None:
        self._node._inputs[self._name] = value
        super().set(value)
