"""Compressed files, after the manner of the gzip and lzma modules."""

import io
import operator
import os
import sys
import threading
from typing import Any

from . import _native
from ._buffers import Buffer, bytes_of, elements_of_dtype
from ._file_objects import File
from ._native import PIECE_SIZE
from ._options import DecompressOptions, compress_options
from ._reading import Content
from ._writing import Writer


def _encoder(level: int, dtype: Any = None, **options: Any) -> _native.Encoder:
    return _native.Encoder(compress_options(level, **options), elements_of_dtype(dtype))


def _options_for_reading(level: int, threads: int = 1, memory_limit: int | None = None,
                         dictionary: object = None, **others: Any) -> DecompressOptions:
    # As with gzip's level, the same arguments may serve both directions.
    if others or level != 3:
        _encoder(level, **others)
    return DecompressOptions(memory_limit, threads, dictionary)


def _limit(size: int | None) -> int:
    return sys.maxsize if size is None or size < 0 else operator.index(size)


class AivfzFile(io.BufferedIOBase):
    """A binary file that is compressed as it is written, or decompressed as it is read.

    `file` is a path, or a binary file object, which is then left open. The mode is "r", "w", "x" or
    "a", with or without "b". Writing takes the options of compress(), and appending adds a stream.
    Reading takes `threads`, `memory_limit` and `dictionary`, and can seek if `file` can.
    """

    def __init__(self, file: File, mode: str = "rb", level: int = 3, **options: Any) -> None:
        self._file: File = None
        self._content: Content | None = None
        self._writer: Writer | None = None
        self._is_text = False
        if mode not in ("r", "rb", "w", "wb", "x", "xb", "a", "ab"):
            raise ValueError(f"the mode cannot be {mode!r}")
        self.mode = mode[0] + "b"
        self._lock = threading.RLock()
        # Wrong options must be found before a file is emptied.
        way: Any = (_options_for_reading(level, **options) if self.mode == "rb"
                    else _encoder(level, **options))

        self._owns_file = isinstance(file, (str, bytes, os.PathLike))
        if isinstance(file, io.TextIOBase):
            raise TypeError("the file object must be binary")
        if not self._owns_file and not hasattr(file, "read" if self.mode == "rb" else "write"):
            raise TypeError(f"file must be a path or a file object, not {type(file).__name__}")
        self._file = io.FileIO(os.fspath(file), self.mode) if self._owns_file else file
        if isinstance(way, _native.Encoder):
            self._writer = Writer(self._file, way)
        else:
            self._content = Content(self._file, way)

    def _open_file(self) -> File:
        if self._file is None:
            raise ValueError("I/O operation on closed file")
        return self._file

    def _for_reading(self) -> Content:
        if self._content is None:
            self._open_file()
            raise io.UnsupportedOperation("the file is not open for reading")
        return self._content

    def _for_writing(self) -> Writer:
        if self._writer is None:
            self._open_file()
            raise io.UnsupportedOperation("the file is not open for writing")
        return self._writer

    def _is_abandoned(self) -> bool:
        """Whether the interpreter's exit has stopped a daemon thread in the middle of a write."""
        return sys.is_finalizing() and not self._lock.acquire(blocking=False)

    @property
    def closed(self) -> bool:
        return self._file is None

    @property
    def name(self) -> Any:
        return self._open_file().name

    def fileno(self) -> int:
        """Of the compressed file. What uses it, as numpy.fromfile() does, bypasses the codec."""
        return int(self._open_file().fileno())

    def readable(self) -> bool:
        self._open_file()
        return self.mode == "rb"

    def writable(self) -> bool:
        return not self.readable()

    def seekable(self) -> bool:
        # A text wrapper writes a byte-order mark only to what is seekable.
        return self.writable() or self._for_reading().decoding.is_seekable

    def read(self, size: int | None = -1) -> bytes:
        size = _limit(size)
        return self._for_reading().read(size, size)

    def read1(self, size: int = -1) -> bytes:
        return self._for_reading().read(_limit(size), 1 if size != 0 else 0)

    def readinto(self, buffer: Buffer) -> int:
        content, count = self._for_reading(), 0
        with memoryview(buffer) as view, view.cast("B") as room:
            if room.readonly:
                raise TypeError("the buffer is read-only")
            try:
                while piece := content.read(size := min(len(room) - count, PIECE_SIZE), size):
                    room[count:count + len(piece)] = piece
                    count += len(piece)
            except BlockingIOError:
                if count == 0:
                    raise
        return count

    def readline(self, size: int | None = -1) -> bytes:
        return self._for_reading().read(_limit(size), None)

    def __next__(self) -> bytes:
        if line := (self._content or self._for_reading()).read(sys.maxsize, None):
            return line
        raise StopIteration

    def peek(self, size: int = 0) -> bytes:
        """Returns some of what comes next, without moving on."""
        return self._for_reading().peek()

    def tell(self) -> int:
        """The position in the content. When writing, it counts from where this object began."""
        return self._for_reading().position if self.readable() else self._for_writing().tell()

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        """Moves within the content, and stops at its ends. In a pipe it can only skip forward.

        When writing it can only go forward, and fills the gap with zeros.
        """
        if whence not in (io.SEEK_SET, io.SEEK_CUR, io.SEEK_END):
            raise ValueError(f"whence cannot be {whence}")
        if self.readable():
            return self._for_reading().seek(operator.index(offset), whence)
        with self._lock:
            gap = offset - self.tell() if whence == io.SEEK_SET else offset
            # zipfile takes a seek(0) that works for a promise that it can go back later.
            if gap < 0 or (offset, whence, self._is_text) == (0, io.SEEK_SET, False):
                raise io.UnsupportedOperation("a file that is being written cannot go back")
            for start in range(0, gap, PIECE_SIZE):
                self.write(bytes(min(PIECE_SIZE, gap - start)))
            return self.tell()

    def write(self, data: Buffer) -> int:
        """Takes any buffer or NumPy array, and returns its size in bytes."""
        if self._is_abandoned():
            raise OSError("another thread was writing to the file when the program ended")
        with self._lock:
            writer, source = self._for_writing(), bytes_of(data)
            writer.write(source)
            return len(source)

    def flush(self) -> None:
        """Makes all that was written decodable. As in gzip, doing so often costs size."""
        if self._is_abandoned():
            return
        with self._lock:
            if self.writable():
                self._for_writing().flush()

    def close(self) -> None:
        """Ends the stream, and closes the file if it was given as a path."""
        if self._file is None or self._is_abandoned():
            return
        with self._lock:
            try:
                if self._writer is not None:
                    self._writer.finish()
            except BaseException:
                # After Ctrl-C the stream still gets its end, unless it is pressed again.
                if self._writer is not None:
                    self._writer.finish()
                raise
            finally:
                file, self._file, self._content, self._writer = self._file, None, None, None
                if self._owns_file and file is not None:
                    file.close()
