"""Write a file whole or not at all, and never over an input or another result."""

import os
import secrets
import shutil
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

from symats.errors import InputError


@dataclass
class Ledger:
    """The files that a command has read, and the results that wait to be written."""

    inputs: set[object] = field(default_factory=set)
    results: list[tuple[Path, bytes]] = field(default_factory=list)

    def write(self, printed_to: IO[Any] | None) -> None:
        """Nothing is written unless each result has a file of its own."""
        targets = [(str(path), _identity(path) or _place(path)) for path, _ in self.results]
        targets += [("standard output", _identity(printed_to))] if printed_to else []
        for name, identity in targets:
            if identity and identity in self.inputs:
                raise InputError(f"Writing {name} would replace the input. Choose another name.")
            if identity and sum(identity == other for _, other in targets) > 1:
                raise InputError(f"Two results would go to {name}. Give each a file of its own.")
        for path, content in self.results:
            _write(path, content)


_ledger: ContextVar[Ledger | None] = ContextVar("ledger", default=None)


@contextmanager
def new_ledger() -> Iterator[Ledger]:
    token = _ledger.set(ledger := Ledger())
    try:
        yield ledger
    finally:
        _ledger.reset(token)


def record_input(file: Path | IO[Any]) -> None:
    if ledger := _ledger.get():
        ledger.inputs.add(_identity(file))


def write_file(path: Path, content: bytes) -> None:
    """At once, or when the ledger is written, if there is one."""
    if ledger := _ledger.get():
        ledger.results.append((path, content))
    else:
        _write(path, content)


def _identity(file: Path | IO[Any]) -> tuple[int, int] | None:
    """The same under every name and link; None unless it is a regular file."""
    with suppress(OSError, ValueError):
        status = os.stat(file if isinstance(file, Path) else file.fileno())
        if stat.S_ISREG(status.st_mode):
            return status.st_dev, status.st_ino
    return None


def _place(path: Path) -> str | None:
    """Of a file that is yet to be made."""
    return None if os.path.exists(path) else os.path.normcase(os.path.realpath(path))


def _write(path: Path, content: bytes) -> None:
    try:
        if path.exists() and not path.is_file():  # a device or a pipe cannot be replaced
            path.write_bytes(content)
        else:
            _replace(Path(os.path.realpath(path)), content)
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror or error}. Choose another path."
        ) from None


def _replace(path: Path, content: bytes) -> None:
    # Made beside its target, the draft gets what that folder grants to any new file.
    draft = path.with_name(f".symats-{secrets.token_hex(8)}")
    file = draft.open("xb")
    try:
        with file:
            if path.exists():
                shutil.copymode(path, draft)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
