"""A time limit on symbolic work, and a fence around what SymPy raises.

No count of terms bounds SymPy, so a clock does. A public call is `guarded`, which costs nothing
until it meets an irrational or symbolic entry. From then on a second thread looks at its stack,
adds up the CPU time that it spends on such entries, and at the limit raises an exception in it.
Unlike a signal, that works in any thread and on Windows.
"""

import os
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from contextvars import ContextVar
from functools import partial, wraps
from numbers import Real
from types import FrameType
from typing import ParamSpec, TypeVar

from symats.errors import InputError, LimitError, SymatsError

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")

_LIMIT: ContextVar[float | None] = ContextVar("time_limit", default=8.0)
_GRACE_SECONDS = 0.5  # for mpmath to finish filling its tables
_TICK_SECONDS = 0.05
# Arithmetic on rationals passes through these parts of SymPy.
_RATIONAL_MODULES = {
    f"sympy.core.{name}" for name in ("numbers", "cache", "decorators", "sympify", "intfunc")
}
_UNINTERRUPTED = {"<module>", "_find_and_load", "__enter__", "__exit__", "__del__"}
_LIBRARIES = {"symats", "sympy", "mpmath", "numpy", "scipy", "flint", *sys.stdlib_module_names}


class _Expired(BaseException):
    """No Exception, so that no handler on the way out takes it for a reason to try otherwise."""


class _Call(threading.local):
    is_open = False
    clock: "_Clock | None" = None


class _Shared:
    """What threads share. A forked child starts anew, since those that held the locks are gone."""

    def __init__(self) -> None:
        self.turn, self.lock = threading.RLock(), threading.Lock()
        self.clocks: set[_Clock] = set()
        self.precision = 0  # mpmath's, before the first of the running clocks
        self.is_disturbed = False


_call, _shared = _Call(), _Shared()


def _after_fork() -> None:
    global _shared
    if _shared.clocks:
        sys.modules["mpmath"].mp.prec = _shared.precision
    _shared, _call.clock = _Shared(), None


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """Let each call in this block spend so much CPU time on irrational or symbolic entries.

    None is no limit. Outside such a block, and in other threads, the limit is 8 seconds.
    """
    is_number = isinstance(seconds, Real) and not isinstance(seconds, bool)
    if seconds is not None and not (is_number and seconds > 0):
        raise InputError(f"The time limit must be a positive number of seconds; got {seconds!r}.")
    token = _LIMIT.set(None if seconds is None else float(seconds))
    try:
        yield
    finally:
        _LIMIT.reset(token)


@contextmanager
def share_of_limit(share: float) -> Iterator[None]:
    """For calls whose result is an extra, and not worth the whole wait."""
    limit = _LIMIT.get()
    with time_limit(None if limit is None else limit * share):
        yield


def guarded(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    """All symbolic work within one call shares one limit, and fails only with a SymatsError."""

    @wraps(function)
    def wrapper(*arguments: Parameters.args, **options: Parameters.kwargs) -> Result:
        if _call.is_open:
            return function(*arguments, **options)
        try:
            return _outermost(lambda: function(*arguments, **options))
        except _Expired:
            _close()  # it can have arrived while the call was being closed
            raise LimitError(
                f"Symbolic work is limited to {_LIMIT.get():g} seconds, and this takes longer. "
                "Put in values for the symbols and use digits, or allow more time with "
                "symats.time_limit (--time-limit)."
            ) from None

    return wrapper


def _outermost(work: Callable[[], Result]) -> Result:
    try:
        _call.is_open = True
        return work()
    except Exception as error:
        if _call.clock is None or not _is_sympy_failing(error):
            raise
        raise _unsupported(error) from error
    finally:
        _close()


def _close() -> None:
    _call.is_open = False
    if _call.clock is not None:
        _call.clock.stop()
        _call.clock = None


def timed(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    """For a function that does symbolic work alone. It must wait for no other lock."""

    @wraps(function)
    def wrapper(*arguments: Parameters.args, **options: Parameters.kwargs) -> Result:
        start_clock()
        return _symbolic_work(lambda: function(*arguments, **options))

    return guarded(wrapper)


def start_clock() -> None:
    """Say that the present call has met an entry that is not rational."""
    if _call.is_open and _call.clock is None:
        _call.clock = _Clock()
        _call.clock.start()


def in_turn() -> AbstractContextManager[bool]:
    """The precisions of mpmath and Arb are global. Threads would get each other's digits."""
    return _shared.turn


def _symbolic_work(work: Callable[[], Result]) -> Result:
    try:
        with in_turn():
            return work()
    except Exception as error:
        if not _is_sympy_failing(error):
            raise
        raise _unsupported(error) from error


def _is_sympy_failing(error: Exception) -> bool:
    """What passed through the user's code, such as a signal handler, is the user's."""
    frames = (frame for frame, _ in traceback.walk_tb(error.__traceback__))
    packages = {frame.f_globals.get("__name__", "").partition(".")[0] for frame in frames}
    return packages <= _LIBRARIES and not isinstance(error, SymatsError | Warning | OSError)


class _Clock(threading.Thread):
    def __init__(self) -> None:
        import mpmath

        super().__init__(name="symats-time-limit", daemon=True)
        self._watched, self._over = threading.get_ident(), threading.Event()
        self._limit, self._cpu_time = _LIMIT.get(), _cpu_timer(self._watched)
        with _shared.lock:
            _shared.is_disturbed = bool(_shared.clocks)
            if not _shared.clocks:
                _shared.precision = mpmath.mp.prec
            _shared.clocks.add(self)
        self._before = self._cpu_time()

    def run(self) -> None:
        spent = 0.0
        while self._limit is not None and not self._over.wait(_TICK_SECONDS):
            import ctypes

            with _shared.lock:
                if self._over.is_set():
                    return
                stack, now = _stack(self._watched), self._cpu_time()
                elapsed, self._before = now - self._before, now
                if not any(map(_is_symbolic, stack)):
                    continue
                spent += elapsed
                if spent > self._limit and _may_interrupt(stack, spent - self._limit):
                    _shared.is_disturbed = True
                    # It is raised again on each tick, in case a destructor swallows it.
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(
                        ctypes.c_ulong(self._watched), ctypes.py_object(_Expired)
                    )

    def stop(self) -> None:
        """Also put right what an interruption, or two calls at once, can leave behind."""
        import mpmath

        with _shared.lock:
            self._over.set()
            _shared.clocks.discard(self)
            if _shared.is_disturbed and not _shared.clocks:
                mpmath.mp.prec = _shared.precision
        with suppress(RuntimeError):  # once this thread holds it no more
            while True:
                _shared.turn.release()


def _cpu_timer(thread: int) -> Callable[[], float]:
    """Where one thread cannot read the clock of another, that of the process stands in."""
    if hasattr(time, "pthread_getcpuclockid"):
        return partial(time.clock_gettime, time.pthread_getcpuclockid(thread))
    return time.process_time


def _unsupported(error: Exception) -> LimitError:
    return LimitError(
        f"SymPy cannot work with these entries ({type(error).__name__}). "
        "Simplify them, or put numbers in their place."
    )


def _stack(thread: int) -> list[tuple[str, str]]:
    """Module and function of each frame inside the outermost guard, from the inside out."""
    frame: FrameType | None = sys._current_frames().get(thread)
    names: list[tuple[str, str]] = []
    while frame is not None:
        names.append((frame.f_globals.get("__name__") or "", frame.f_code.co_name))
        frame = frame.f_back
    guard = (__name__, "_outermost")
    return names[: names.index(guard)] if guard in names else []


def _is_symbolic(frame: tuple[str, str]) -> bool:
    module = frame[0]
    is_sympy = module.startswith("sympy.") and module not in _RATIONAL_MODULES
    return is_sympy or frame == (__name__, "_symbolic_work")


def _may_interrupt(stack: list[tuple[str, str]], overdue: float) -> bool:
    """Not where shared state is half changed, or where Python would only print the exception."""
    if any(name in _UNINTERRUPTED or "weakref" in module for module, name in stack):
        return False
    return overdue > _GRACE_SECONDS or not stack[0][0].startswith("mpmath")
