"""Data that comes in pieces, after the manner of the lzma module."""

import sys
import threading
from collections.abc import Callable
from typing import Any

from . import _native
from ._buffers import Buffer, bytes_of, elements_of_dtype
from ._dictionary import Dictionary
from ._errors import Error
from ._native import PIECE_SIZE
from ._options import DecompressOptions, compress_options

Step = Callable[[memoryview, memoryview], tuple[int, int, bool]]

NOTHING = memoryview(b"")


def _drive(step: Step, data: memoryview, room: memoryview,
           most: int = sys.maxsize) -> tuple[bytes, memoryview, bool]:
    """Steps until done or `most` bytes are out. Returns them, the rest of `data`, and if done."""
    pieces = []
    while True:
        consumed, produced, done = step(data, room[:most])
        pieces.append(bytes(room[:produced]))
        data = data[consumed:]
        most -= produced
        if done or most == 0:
            return b"".join(pieces), data, done


class Compressor:
    """Compresses data that comes in pieces. It takes the options of compress()."""

    def __init__(self, level: int = 3, *, dtype: Any = None, **options: Any) -> None:
        self._context = _native.Compressor(compress_options(level, **options),
                                           elements_of_dtype(dtype))
        self._room = memoryview(bytearray(PIECE_SIZE))
        self._lock = threading.Lock()
        self._failed = False

    def _run(self, step: Step, data: memoryview) -> bytes:
        with self._lock:
            if self._failed:
                raise Error("an earlier call was interrupted, so the stream cannot go on")
            self._failed = True
            output = _drive(step, data, self._room)[0]
            self._failed = False
            return output

    def compress(self, data: Buffer) -> bytes:
        """Takes more data, and returns what is ready of the stream, which is often nothing."""
        return self._run(self._context.push, bytes_of(data))

    def flush(self, *, finish: bool = True) -> bytes:
        """Returns the rest of the stream. More data then begins a new one.

        With finish=False the stream stays open, and what has been returned so far decodes to all
        the data so far. That ends a block, and so costs size.
        """
        return self._run(self._context.finish if finish else self._context.flush, NOTHING)


class Decompressor:
    """Decompresses one stream that comes in pieces, and returns only checked bytes.

    The stream is complete only once `eof` is true. `unused_data` is then what followed it.
    `needs_input` is false while decompress(b"") has more to return.
    """

    def __init__(self, *, memory_limit: int | None = None,
                 dictionary: Dictionary | None = None) -> None:
        self._context = _native.Decompressor(
            DecompressOptions(memory_limit, dictionary=dictionary, single_stream=True))
        self._room = memoryview(bytearray(PIECE_SIZE))
        self._lock = threading.Lock()
        self._unread = NOTHING
        self._failed = False
        self.eof = False
        self.needs_input = True
        self.unused_data = b""

    def decompress(self, data: Buffer, max_length: int = -1) -> bytes:
        """Takes more of the stream, and returns up to `max_length` bytes; negative is no limit."""
        source = bytes_of(data)
        with self._lock:
            if self.eof:
                raise EOFError("the stream has already ended")
            if self._failed:
                raise Error("an earlier call failed, so the stream cannot go on")
            if self._unread:
                source = memoryview(b"".join((self._unread, source))) if source else self._unread
            self._failed = True
            content, rest, done = _drive(self._context.push, source, self._room,
                                         sys.maxsize if max_length < 0 else max_length)
            self._failed = False
            self.eof = self._context.at_end()
            self.needs_input = done and not self.eof
            if self.eof:
                self.unused_data, rest = bytes(rest), NOTHING
            # The caller may reuse a buffer that can change.
            self._unread = rest if isinstance(rest.obj, bytes) else memoryview(bytes(rest))
            return content
