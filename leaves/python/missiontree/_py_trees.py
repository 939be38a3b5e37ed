"""Runs a py_trees behaviour as a polled action."""

import importlib
from collections.abc import Callable, Generator, Mapping
from typing import Any

from ._node import ActionError, Input, Node, Output, Port

py_trees: Any = importlib.import_module("py_trees")


def run_behaviour(
    node: Node,
    make: Callable[..., Any],
    arguments: Mapping[str, object],
    setup: Mapping[str, object],
    keys: Mapping[str, Port],
) -> Generator[None, None, bool]:
    # As in a tree of py_trees, it remembers from one run to the next. Other arguments make another behaviour.
    if "behaviour" not in node.state or node.state["arguments"] != arguments:
        made = make(**arguments)
        for each in made.iterate():
            each.setup(**setup)
        node.state.update(behaviour=made, arguments=arguments, written={})
    behaviour = node.state["behaviour"]
    status = py_trees.common.Status
    try:
        while tick(behaviour, keys, node.state["written"]) == status.RUNNING:
            yield
    except BaseException:
        behaviour.stop(status.INVALID)
        raise
    if behaviour.status != status.SUCCESS and behaviour.feedback_message:
        raise ActionError("failed", behaviour.feedback_message)
    return bool(behaviour.status == status.SUCCESS)


def tick(behaviour: Any, keys: Mapping[str, Port], written: dict[str, object]) -> object:
    """All missions share py_trees' blackboard, so a key is there only for the tick of the node that it belongs to."""
    board = py_trees.blackboard.Blackboard
    for key, port in keys.items():
        if isinstance(port, Input):
            board.set(key, port.get())
        elif key in written:
            board.set(key, written[key])
    try:
        behaviour.tick_once()
    finally:
        for key, port in keys.items():
            if isinstance(port, Output) and board.exists(key):
                written[key] = board.get(key)
                port.set(written[key])
            board.unset(key)
    return behaviour.status
