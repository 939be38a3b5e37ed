"""Sees to it that the nodes are halted and the process ends, when the executor has gone or a signal has come."""

import os
import select
import signal
import threading
import time

from ._pipes import REQUESTS

OWN_TURN_SECONDS = 1
LAST_MOMENT_SECONDS = 5


class Ending(KeyboardInterrupt):
    """Raised in code that is still busy a second after the end was asked for. asyncio lets this class through."""


class Lifeline:
    def __init__(self) -> None:
        #: Set by the serving thread when it begins to halt the nodes.
        self.is_ending = False
        self._signals, self._on_signal = os.pipe()
        signal.signal(signal.SIGUSR2, self._interrupt)
        threading.Thread(target=self._stand_by, name="missiontree-lifeline", daemon=True).start()

    def take_signals(self) -> None:
        """A service manager signals the executor too. The second's delay lets that halt the nodes in order."""
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: os.write(self._on_signal, b"!"))

    def _interrupt(self, *_: object) -> None:
        if not self.is_ending:
            self.is_ending = True
            raise Ending

    def _stand_by(self) -> None:
        events = select.poll()
        events.register(REQUESTS, select.POLLHUP)
        events.register(self._signals, select.POLLIN)
        events.poll()
        time.sleep(OWN_TURN_SECONDS)
        main = threading.main_thread().ident
        if main is not None and not self.is_ending:
            signal.pthread_kill(main, signal.SIGUSR2)
        time.sleep(LAST_MOMENT_SECONDS - OWN_TURN_SECONDS)
        # The executor gave this process a group of its own, so that is it and what it has started.
        os.killpg(0, signal.SIGKILL)
