"""A file or standard input, as text, as a sheet or as an array."""

import io
import math
import os
import sys
from dataclasses import dataclass
from typing import IO, Any, TypeAlias
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from symats.errors import InputError, LimitError
from symats.files.decoding import decode
from symats.files.grid import Grid
from symats.files.saving import record_input

FilePath: TypeAlias = str | os.PathLike[str]

MAX_BYTES = 32_000_000
MAX_ARRAY_BYTES = 1_000_000_000
_ARRAY_MAGIC = b"\x93NUMPY"

# A stream can be read once, but a command may ask for its content again.
_STANDARD_INPUT: WeakKeyDictionary[Any, bytes] = WeakKeyDictionary()


@dataclass(frozen=True)
class Content:
    value: str | Grid | NDArray[Any]
    notes: tuple[str, ...] = ()


def load(path: FilePath, *, sheet: str | int | None = None, encoding: str | None = None) -> Content:
    """The content of a file, whose first bytes tell its format; "-" is standard input."""
    data = _standard_input() if path == "-" else _file(path)
    if data.startswith(_ARRAY_MAGIC):
        return Content(_array(data))
    if data.startswith(b"PK\x03\x04"):
        from symats.files.workbook import read_sheet  # its libraries are slow to load

        return Content(read_sheet(data, sheet))
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or encrypted Office file; save it as .xlsx or CSV")
    return Content(*decode(data, None if encoding is None else str(encoding)))


def _file(path: FilePath) -> bytes:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    try:
        with open(os.path.expanduser(path), "rb") as stream:
            record_input(stream)
            return _bounded(stream, os.fstat(stream.fileno()).st_size)
    except FileNotFoundError:
        raise InputError(f"no such file: {os.fspath(path)}") from None
    except OSError as error:
        raise InputError(f"cannot read {os.fspath(path)[:200]}: {error.strerror}") from None
    except LimitError:
        raise
    except ValueError:
        raise InputError(f"no such file: {os.fspath(path)[:200]!r}") from None


def _standard_input() -> bytes:
    stream = sys.stdin
    if stream is None:
        raise InputError("standard input is closed")
    record_input(stream)
    if stream not in _STANDARD_INPUT:
        binary = getattr(stream, "buffer", None)
        _STANDARD_INPUT[stream] = _bounded(
            binary or io.BytesIO(stream.read(MAX_BYTES + 1).encode(errors="replace"))
        )
    return _STANDARD_INPUT[stream]


def _bounded(stream: IO[bytes], size: int = 0) -> bytes:
    head = stream.read(len(_ARRAY_MAGIC))
    limit = MAX_ARRAY_BYTES if head == _ARRAY_MAGIC else MAX_BYTES
    if size <= limit and len(data := head + stream.read(limit)) <= limit:
        return data
    raise LimitError(
        f"files are limited to {MAX_BYTES // 10**6} MB, "
        f"and .npy files to {MAX_ARRAY_BYTES // 10**6:,} MB"
    )


def _array(data: bytes) -> NDArray[Any]:
    stream, npy = io.BytesIO(data), np.lib.format
    try:
        is_first = npy.read_magic(stream) == (1, 0)
        header = npy.read_array_header_1_0 if is_first else npy.read_array_header_2_0
        shape, by_column, dtype = header(stream)
        count = math.prod(shape)
        if dtype.kind in "biuf" and len(shape) <= 2 and count > 0:
            # A view of the bytes: a header that promises too much allocates nothing.
            values = np.frombuffer(data, dtype, count, stream.tell())
            return values.reshape(shape, order="F" if by_column else "C")
    except Exception as error:  # NumPy's header parser lets several kinds through.
        raise InputError("this .npy file is damaged; save it again with numpy.save") from error
    raise InputError(
        f"a .npy file must hold a vector or matrix of real numbers, not {dtype} of shape {shape}"
    )
