"""The decorators that make functions into nodes."""

import dataclasses
import inspect
from collections.abc import Callable, Generator, Mapping, Sequence
from typing import Any, Literal, TypeVar, overload

from ._node import Input, Json, Node, Output
from ._ports import PortSpec, parameters_of, port_of

Body = TypeVar("Body", bound=Callable[..., object])
Kind = Literal["condition", "sync", "polled", "async"]


@dataclasses.dataclass(frozen=True)
class Definition:
    kind: Kind
    body: Callable[..., Any]
    ports: list[PortSpec]
    node_parameter: str | None
    #: The rest of its announcement.
    traits: Json

    def describe(self, name: str) -> Json:
        return {"type": name, "kind": self.kind, "ports": [port.describe() for port in self.ports], **self.traits}


#: Every node that has been defined in this process, by its tag.
DEFINITIONS: dict[str, Definition] = {}


def register(name: str | None, source: Callable[..., object], definition: Definition) -> None:
    tag = name or "".join(word[:1].upper() + word[1:] for word in source.__name__.split("_"))
    if tag in DEFINITIONS:
        raise ValueError(f"Two nodes are called {tag}. Rename one, or give it name=.")
    description = (inspect.getdoc(source) or "").split("\n\n")[0]
    DEFINITIONS[tag] = dataclasses.replace(definition, traits={"description": description, **definition.traits})


def traits_of(
    claims: str | Sequence[str] = (),
    repeatable: bool = False,
    pure: bool = False,
    grace: float | None = None,
    timeout: float | None = None,
) -> Json:
    if callable(claims):
        raise TypeError('claims takes names. For one that depends on an input, write it like "arm/{side}".')
    times = {"graceMs": grace, "timeoutMs": timeout}
    return {
        "claims": [claims] if isinstance(claims, str) else list(claims),
        "repeatable": repeatable or pure,
        "pure": pure,
        **{key: seconds * 1000 for key, seconds in times.items() if seconds is not None},
    }


def kind_of(body: Callable[..., object]) -> Kind:
    if inspect.isasyncgenfunction(body):
        raise TypeError(f"{body.__name__} is async and yields. Use await to wait, or take the async away.")
    if inspect.iscoroutinefunction(body):
        return "async"
    return "polled" if inspect.isgeneratorfunction(body) else "sync"


@overload
def condition(body: Body, /) -> Body: ...
@overload
def condition(*, name: str | None = None, timeout: float | None = None) -> Callable[[Body], Body]: ...
def condition(body: Any = None, /, *, name: str | None = None, timeout: float | None = None) -> Any:
    """Makes a function that returns True or False a condition. An exception is not a no: it fails the mission."""

    def define(body: Body) -> Body:
        if kind_of(body) != "sync":
            raise TypeError(f"The condition {body.__name__} must answer at once. It cannot be async or yield.")
        register(name, body, Definition("condition", body, *parameters_of(body), traits_of(timeout=timeout)))
        return body

    return define if body is None else define(body)


@overload
def action(body: Body, /) -> Body: ...
@overload
def action(
    *,
    name: str | None = None,
    claims: str | Sequence[str] = (),
    repeatable: bool = False,
    pure: bool = False,
    grace: float | None = None,
    timeout: float | None = None,
) -> Callable[[Body], Body]: ...
def action(body: Any = None, /, *, name: str | None = None, **traits: Any) -> Any:
    """Makes a function an action. It fails by an exception or by returning False.

    A plain function is done at once. A generator is polled: it is RUNNING at each `yield`, and a halt closes it.
    An `async def` is a task, which a halt cancels and then waits for.
    """

    def define(body: Body) -> Body:
        register(name, body, Definition(kind_of(body), body, *parameters_of(body), traits_of(**traits)))
        return body

    return define if body is None else define(body)


def behaviour(
    make: Callable[..., object],
    /,
    *,
    name: str | None = None,
    reads: Mapping[str, object] | None = None,
    writes: Mapping[str, object] | None = None,
    setup: Mapping[str, object] | None = None,
    claims: str | Sequence[str] = (),
    repeatable: bool = False,
    timeout: float | None = None,
) -> None:
    """Makes a py_trees behaviour, or a function that builds one or a subtree, a polled action.

    The parameters of `make` are inputs, and one called `name` gets the node's name. `reads` and `writes` give the types
    of keys of py_trees' blackboard that are to be ports. `setup` has the arguments of each behaviour's `setup()`.
    """
    from ._py_trees import run_behaviour

    parameters, _ = parameters_of(make)
    keys = {**(reads or {}), **(writes or {})}
    ports = [port for port in parameters if port.name != "name"]
    for key, hint in keys.items():
        if key in (reads or {}) and key in (writes or {}):
            raise ValueError(f'"{key}" is among both reads and writes. Give each direction a key of its own.')
        ports.append(dataclasses.replace(port_of(key, hint), handle=Input if key in (reads or {}) else Output))
    takes_name = any(port.name == "name" for port in parameters)

    def body(__node: Node, **arguments: Any) -> Generator[None, None, bool]:
        handles = {key: arguments.pop(key) for key in keys}
        if takes_name:
            arguments["name"] = __node.name
        return run_behaviour(__node, make, arguments, setup or {}, handles)

    register(name, make, Definition("polled", body, ports, "__node", traits_of(claims, repeatable, timeout=timeout)))
