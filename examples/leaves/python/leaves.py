"""missiontree run examples/leaves/fetch.xml --nodes examples/leaves/python/leaves.py"""

import asyncio
from collections.abc import Iterator
from dataclasses import dataclass

from missiontree import ActionError, Output, action, condition


@dataclass
class Robot:
    """Stands in for your driver."""

    odometer: float = 0
    clearance: float = 2
    motor: bool = False


robot = Robot()


@condition
def is_path_clear(metres: float = 0.5) -> bool:
    """Whether nothing is nearer than this."""
    return robot.clearance >= metres


@action(claims="base")
def drive(metres: float) -> Iterator[None]:
    """Drives straight on."""
    goal = robot.odometer + metres
    robot.motor = True
    try:
        while robot.odometer < goal:
            robot.odometer += 0.05
            yield
    finally:
        robot.motor = False
        print(f"Stopped at {robot.odometer:.2f} m.")


@action(claims="gripper", repeatable=True)
async def grasp(width: Output[float], force: float = 20) -> None:
    """Closes the gripper on an object."""
    if force > 50:
        raise ActionError("too-strong", f"{force} N would crush it.")
    await asyncio.sleep(0.05)
    width.set(0.04)
