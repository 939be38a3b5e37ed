"""Answers the executor's requests. See docs/reference/leaf-protocol.md."""

import asyncio
import contextlib
import importlib.util
import os
import select
import sys
import traceback
from collections.abc import Coroutine
from typing import Any

from ._define import DEFINITIONS
from ._instance import Instance, describe_error
from ._lifeline import Ending, Lifeline
from ._node import Json, Node
from ._pipes import REPLIES, REQUESTS, receive, send
from ._values import Handles, from_text, without_none


class Server:
    """All of the user's code runs on this thread. The event loop runs between requests, once a task has begun."""

    def __init__(self) -> None:
        self._loop = asyncio.new_event_loop()
        asyncio.set_event_loop(self._loop)
        self._runs_loop = False
        self._unread_output = select.poll()
        self._unread_output.register(sys.stdout, select.POLLIN)
        self._nodes: dict[int, Instance] = {}
        self._missions: dict[int, Handles] = {}

    def run(self) -> None:
        """Answers requests until the executor has gone."""
        self._runs_loop = bool(asyncio.all_tasks(self._loop))
        self._loop.add_reader(REQUESTS, self._loop.stop)
        while True:
            if self._runs_loop:
                self._run_loop()
            request = receive()
            if request is None:
                return
            try:
                reply = self._call(request) if request["op"] in ("tick", "halt") else self._manage(request)
            except Exception as error:
                reply = {"error": describe_error(error)}
            send(reply)

    def halt_all(self) -> None:
        self._loop.remove_reader(REQUESTS)
        for instance in self._nodes.values():
            halt_and_log(instance)
        tasks = [instance.task for instance in self._nodes.values() if instance.task]
        if tasks:
            self._loop.run_until_complete(asyncio.wait(tasks))

    def _run_loop(self) -> None:
        """Returns when a request has come. A task that calls sys.exit() breaks out of the loop, and only fails."""
        while True:
            with contextlib.suppress(SystemExit):
                self._loop.run_forever()
                return

    def _start_task(self, body: Coroutine[Any, Any, object]) -> "asyncio.Task[object]":
        self._runs_loop = True
        return self._loop.create_task(body)

    def _call(self, request: Json) -> Json:
        instance = self._nodes[request["node"]]
        reply: Json
        try:
            if request["op"] == "halt":
                reply = {} if instance.halt() else {"status": "RUNNING"}
            else:
                reply = {"status": instance.tick(request.get("values"))}
        except (Exception, SystemExit) as error:
            reply = {"error": describe_error(error)}
            if request["op"] == "halt" or not halt_and_log(instance):
                reply["error"]["code"] = "unknown-outcome"
        instance.report(reply)
        if self._unread_output.poll(0):
            reply["printed"] = True
        return reply

    def _manage(self, request: Json) -> Json:
        op = request["op"]
        if op == "create":
            definition = DEFINITIONS[request["type"]]
            handles = self._missions.setdefault(request["mission"], Handles())
            node = Node(request["name"], request["path"])
            self._nodes[request["node"]] = Instance(definition, node, handles, self._start_task)
            return {"restarts": definition.kind == "sync"}
        if op == "convert":
            [hint] = [port.hint for port in DEFINITIONS[request["type"]].ports if port.name == request["port"]]
            from_text(request["text"], without_none(hint))
        elif op == "keep":
            mission = self._missions.setdefault(request["mission"], Handles())
            mission.keep_only(request["handles"])
            self._drop_nodes(mission, set(request["nodes"]))
        elif op == "end":
            self._drop_nodes(self._missions.pop(request["mission"], None), set())
        elif op != "ping":
            raise ValueError(f'There is no request "{op}".')
        return {}

    def _drop_nodes(self, mission: Handles | None, kept: set[int]) -> None:
        for number, instance in list(self._nodes.items()):
            # A task that has not stopped is still waited for when the process ends.
            if instance.handles is mission and number not in kept and halt_and_log(instance):
                del self._nodes[number]


def halt_and_log(instance: Instance) -> bool:
    try:
        return instance.halt()
    except Exception:
        traceback.print_exc()
        return False


def load(path: str) -> None:
    """Imports the file as Python runs a script: its folder comes first on the path. Its name is not `__main__`."""
    sys.path.insert(0, os.path.dirname(path))
    name = os.path.splitext(os.path.basename(path))[0]
    spec = importlib.util.spec_from_file_location(f"_{name}" if name in sys.modules else name, path)
    assert spec is not None and spec.loader is not None
    sys.modules[spec.name] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)


def serve(path: str) -> int:
    for descriptor in (REQUESTS, REPLIES):
        os.set_inheritable(descriptor, False)
    server = Server()
    lifeline = Lifeline()
    try:
        load(path)
        nodes = [definition.describe(name) for name, definition in DEFINITIONS.items()]
    except Exception as error:
        send({"protocol": 1, "error": describe_error(error)})
        return 2
    try:
        lifeline.take_signals()
        send({"protocol": 1, "nodes": nodes})
        server.run()
    except (Ending, BrokenPipeError):
        pass
    finally:
        lifeline.is_ending = True
        server.halt_all()
    return 0
