"""Keeps Ctrl-C working during a long call into C++.

Python handles signals in its main thread alone, and only between its own instructions. So the call
goes to another thread, and the main one waits in short steps.
"""

import threading
from typing import Callable, Generic, TypeVar

Value = TypeVar("Value")

TICK = 0.05  # Seconds between looks at signals and progress.


def gets_signals() -> bool:
    return threading.current_thread() is threading.main_thread()


class Task(Generic[Value]):
    def __init__(self, work: Callable[[], Value]) -> None:
        self._work = work
        self._done = threading.Event()
        self.error: BaseException | None = None

    def start(self) -> None:
        threading.Thread(target=self._run, name="cubicut", daemon=True).start()

    def wait(self, seconds: float = TICK) -> bool:
        return self._done.wait(seconds)

    def value(self) -> Value:
        if self.error is None:
            return self._value
        try:
            raise self.error
        finally:
            self.error = None  # Its traceback holds this task.

    def _run(self) -> None:
        try:
            self._value = self._work()
        except BaseException as error:
            self.error = error
        self._done.set()


def interruptibly(work: Callable[[], Value]) -> Value:
    """For work that cannot be told to stop: after Ctrl-C it runs to its end unseen."""
    if not gets_signals():
        return work()
    task = Task(work)
    task.start()
    while not task.wait():
        pass
    return task.value()
