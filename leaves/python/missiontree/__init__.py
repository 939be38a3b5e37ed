"""Nodes for missiontree, written in Python. See docs/how-to/write-nodes-in-python.md."""

from ._define import action, behaviour, condition
from ._node import ActionError, InOut, Input, Node, Output, UnknownOutcomeError

__all__ = [
    "ActionError",
    "InOut",
    "Input",
    "Node",
    "Output",
    "UnknownOutcomeError",
    "action",
    "behaviour",
    "condition",
]
