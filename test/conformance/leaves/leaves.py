"""The four leaves of the recorded traces. What they did is logged."""

from missiontree import Node, Output, action, condition


def next_letter(node, plan, mark):
    calls = node.state.get("calls", 0)
    node.state["calls"] = calls + 1
    letter = plan[calls % len(plan)]
    node.log("info", node.name + mark + letter)
    return letter


@action
def act(node: Node, plan: str):
    letter = next_letter(node, plan, "+")
    while letter == "R":
        try:
            yield
        except GeneratorExit:
            node.log("info", f"{node.name}!")
            raise
        letter = next_letter(node, plan, ".")
    return letter == "S"


@condition
def cond(node: Node, plan: str):
    return next_letter(node, plan, "?") == "S"


@action
def get(node: Node, value: float | None = None):
    node.log("info", f"{node.name}=unset" if value is None else f"{node.name}={value + 0:g}")


@action
def put(value: float, out: Output[float]):
    out.set(value)
