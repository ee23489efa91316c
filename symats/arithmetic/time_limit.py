"""A time limit on symbolic work, and a fence around what SymPy raises.

No count of terms bounds SymPy, so a clock does. A public call is `guarded`, which costs nothing
until it meets an irrational or symbolic entry. From then on a second thread looks at its stack,
adds up the time that it spends on such entries, and at the limit raises an exception in it.
Unlike a signal, that works in any thread and on Windows.
"""

import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from types import FrameType
from typing import ClassVar, ParamSpec, TypeVar

from symats.errors import LimitError, SymatsError

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")

MAX_SECONDS = 8.0
_GRACE_SECONDS = 0.5  # for mpmath to finish filling its tables
_TICK_SECONDS = 0.05
# Arithmetic on rationals passes through these parts of SymPy.
_RATIONAL_MODULES = {
    f"sympy.core.{name}" for name in ("numbers", "cache", "decorators", "sympify", "intfunc")
}
# SymPy evaluates functions at mpmath's global precision, which it sets and resets. Threads would
# get each other's digits, so they take turns.
_TURN = threading.RLock()


class _Expired(BaseException):
    """No Exception, so that no handler on the way out takes it for a reason to try otherwise."""


class _Call(threading.local):
    is_open = False
    clock: "_Clock | None" = None


_call = _Call()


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
                f"Symbolic work is limited to {MAX_SECONDS:g} seconds, and this takes longer. "
                "Put in values for some symbols, simplify the entries, or use digits."
            ) from None

    return wrapper


def _outermost(work: Callable[[], Result]) -> Result:
    try:
        _call.is_open = True
        return work()
    except Exception as error:
        if _call.clock is None or isinstance(error, SymatsError | Warning | OSError):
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
        return _in_turn(lambda: function(*arguments, **options))

    return guarded(wrapper)


def start_clock() -> None:
    """Say that the present call has met an entry that is not rational."""
    if _call.is_open and _call.clock is None:
        _call.clock = _Clock()
        _call.clock.start()


def _in_turn(work: Callable[[], Result]) -> Result:
    while not _TURN.acquire(timeout=_TICK_SECONDS):
        pass  # a plain wait could not be interrupted
    try:
        return work()
    except (SymatsError, Warning):
        raise
    except Exception as error:
        raise _unsupported(error) from error
    finally:
        _TURN.release()


def _unsupported(error: Exception) -> LimitError:
    return LimitError(
        f"SymPy cannot work with these entries ({type(error).__name__}). "
        "Simplify them, or put numbers in their place."
    )


class _Clock(threading.Thread):
    _lock: ClassVar = threading.Lock()
    _running: ClassVar[set["_Clock"]] = set()
    _precision: ClassVar[int] = 0  # mpmath's, before the first of the running clocks
    _is_disturbed: ClassVar[bool] = False

    def __init__(self) -> None:
        import mpmath

        super().__init__(name="symats-watchdog", daemon=True)
        self._watched, self._over = threading.get_ident(), threading.Event()
        with self._lock:
            _Clock._is_disturbed = bool(self._running)
            if not self._running:
                _Clock._precision = mpmath.mp.prec
            self._running.add(self)

    def run(self) -> None:
        spent, before = 0.0, time.monotonic()
        while not self._over.wait(_TICK_SECONDS):
            import ctypes

            with self._lock:
                stack, now = _stack(self._watched), time.monotonic()
                elapsed, before = now - before, now
                if self._over.is_set() or not any(map(_is_symbolic, stack)):
                    continue
                spent += elapsed
                if spent > MAX_SECONDS and _may_interrupt(stack, spent - MAX_SECONDS):
                    _Clock._is_disturbed = True
                    # It is raised again on each tick, in case a destructor swallows it.
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(
                        ctypes.c_ulong(self._watched), ctypes.py_object(_Expired)
                    )

    def stop(self) -> None:
        """Also put right what an interruption, or two calls at once, can leave behind."""
        import mpmath

        with self._lock:
            self._over.set()
            self._running.discard(self)
            if self._is_disturbed and not self._running:
                mpmath.mp.prec = self._precision
        with suppress(RuntimeError):  # once this thread holds it no more
            while True:
                _TURN.release()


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
    return is_sympy or frame == (__name__, "_in_turn")


def _may_interrupt(stack: list[tuple[str, str]], overdue: float) -> bool:
    """Not where shared state is half changed: in an import, or while a setting is put back."""
    if any(name in ("<module>", "_find_and_load", "__enter__", "__exit__") for _, name in stack):
        return False
    return overdue > _GRACE_SECONDS or not stack[0][0].startswith("mpmath")
