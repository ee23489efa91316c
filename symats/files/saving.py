"""Write a file whole or not at all."""

import os
import secrets
import shutil
from pathlib import Path

from symats.errors import InputError


def write_file(path: Path, content: bytes) -> None:
    try:
        if path.exists() and not path.is_file():  # a device or a pipe cannot be replaced
            path.write_bytes(content)
        else:
            _replace(path.resolve(), content)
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
