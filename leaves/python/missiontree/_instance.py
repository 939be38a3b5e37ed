"""One Python node of one mission."""

import asyncio
import os
import traceback
from collections.abc import Callable, Generator
from typing import Any

from ._define import Definition
from ._node import ActionError, Json, Node, Output
from ._ports import NO_DEFAULT
from ._values import Handles, to_json_or_text

IMMUTABLE = (float, int, str, bool, type(None))
OURS = os.path.dirname(__file__)
LIBRARIES = (os.path.dirname(os.__file__), "<frozen")


def describe_error(error: BaseException) -> Json:
    """The error as the protocol has it. Its place is the innermost line outside this package and the libraries."""
    frames = [each for each in traceback.extract_tb(error.__traceback__) if not each.filename.startswith(OURS)]
    own = [each for each in frames if not each.filename.startswith(LIBRARIES) and "-packages" not in each.filename]
    described: Json = {"message": f"{type(error).__name__}: {error}"}
    if isinstance(error, ActionError):
        details = {key: to_json_or_text(value) for key, value in (error.details or {}).items()}
        described = {"code": str(error.code), "message": str(error), **({"details": details} if details else {})}
    if isinstance(error, SyntaxError) and error.filename:
        described.update(message=f"SyntaxError: {error.msg}", place=f"{error.filename}:{error.lineno}")
    elif frames:
        frame = (own or frames)[-1]
        described["place"] = f"{frame.filename}:{frame.lineno}"
    return described


def status_of(returned: object) -> str:
    if returned is None or returned is True:
        return "SUCCESS"
    if returned is False:
        return "FAILURE"
    raise TypeError(f"It returned {returned!r}. Return nothing, True or False, and write outputs with Output.set().")


def answer_of(returned: Any) -> str:
    # numpy's truth values are not bool, but are equal to one.
    if returned is None or returned not in (True, False):
        raise TypeError(f"It returned {returned!r}. A condition must return True or False.")
    return "SUCCESS" if returned else "FAILURE"


class Instance:
    def __init__(
        self,
        definition: Definition,
        node: Node,
        handles: Handles,
        start_task: Callable[[Any], "asyncio.Task[object]"],
    ) -> None:
        self.handles = handles
        self.task: asyncio.Task[object] | None = None
        self._definition = definition
        self._node = node
        self._start_task = start_task
        self._generator: Generator[object, None, object] | None = None
        self._is_canceled = False
        self._inputs = {port.name: port for port in definition.ports if port.handle is not Output}
        self._arguments: dict[str, object] = {
            port.name: port.handle(node, port.name) for port in definition.ports if port.handle
        }
        if definition.node_parameter:
            self._arguments[definition.node_parameter] = node
        #: Inputs as they were sent, to be converted at the next start. Lists and objects stay here, since a body may
        #: change those that it is given.
        self._unconverted: Json = dict.fromkeys(self._inputs)

    def tick(self, values: Json | None) -> str:
        if self._generator or self.task:
            if values:
                self._convert(values)
            return self._poll_task(self.task) if self.task else self._poll_generator()
        if self._unconverted:
            values = {**self._unconverted, **(values or {})}
        if values:
            self._convert(values)
        returned = self._definition.body(**self._arguments)
        kind = self._definition.kind
        if kind == "sync":
            return "SUCCESS" if returned is None else status_of(returned)
        if kind == "condition":
            return "SUCCESS" if returned is True else answer_of(returned)
        if kind == "polled":
            self._generator = returned
            return self._poll_generator()
        self.task, self._is_canceled = self._start_task(returned), False
        return "RUNNING"

    def halt(self) -> bool:
        """Begins to stop it, and says whether it has stopped."""
        generator, self._generator = self._generator, None
        if generator:
            generator.close()
        task = self.task
        if task is None:
            return True
        if not task.done():
            if not self._is_canceled:
                self._is_canceled = task.cancel()
            return False
        self.task = None
        if self._is_canceled and not task.cancelled():
            task.result()
        return True

    def report(self, reply: Json) -> None:
        node = self._node
        if node._outputs:
            reply["writes"] = writes = node._outputs
            node._outputs = {}
            for name in writes:
                writes[name] = self.handles.encode(writes[name])
                if name in self._inputs:
                    # The executor does not send back what a port has written itself.
                    self._unconverted[name] = writes[name]
        if node._logs:
            reply["logs"], node._logs = node._logs, []
        if node._progress:
            progress, node._progress = node._progress, {}
            reply["progress"] = {name: to_json_or_text(value) for name, value in progress.items()}

    def _convert(self, values: Json) -> None:
        problem = None
        for name, sent in values.items():
            port = self._inputs[name]
            try:
                if port.hint is float and type(sent) in (int, float):
                    value: object = float(sent)
                elif sent is None and port.default is not NO_DEFAULT:
                    value = port.default
                else:
                    value = self.handles.decode(sent, port.hint)
            except Exception as error:
                problem = f'The port "{name}" cannot use its value. {error}'
                self._unconverted[name] = sent
                continue
            (self._node._inputs if port.handle else self._arguments)[name] = value
            if type(value) in IMMUTABLE:
                self._unconverted.pop(name, None)
            else:
                self._unconverted[name] = sent
        if problem:
            raise ActionError("bad-input", problem)

    def _poll_generator(self) -> str:
        generator, self._generator = self._generator, None
        assert generator is not None
        try:
            next(generator)
        except StopIteration as end:
            return status_of(end.value)
        self._generator = generator
        return "RUNNING"

    def _poll_task(self, task: "asyncio.Task[object]") -> str:
        if not task.done():
            return "RUNNING"
        self.task = None
        if task.cancelled():
            raise ActionError("action-error", "Its task was canceled, and not by a halt.")
        return status_of(task.result())
