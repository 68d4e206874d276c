"""Decodes a file in order until the first seek, and through its index from then on."""

import errno
import functools
import io
import select

from . import _native
from ._file_objects import File, is_seekable, wait_until_ready
from ._options import DecompressOptions

# Reading ahead after a seek should not decode more than the smallest block.
READ_AHEAD = 16 << 10


def _read_at(file: File, start: int, offset: int, size: int) -> bytes:
    file.seek(start + offset)
    data: bytes = file.read(size)
    return data


class Decoding:
    def __init__(self, file: File, options: DecompressOptions) -> None:
        self.is_seekable = is_seekable(file)
        self.waits_for_data = False
        self._file = file
        self._options = options
        self._start = file.tell() if self.is_seekable else 0
        self._is_astray = False  # The file may not be where the decoder left it.
        self._has_ended = False
        self._context: _native.Decoder | _native.Reader = _native.Decoder(options)

    def size(self) -> int:
        if isinstance(self._context, _native.Decoder):
            # A file that is cut short cannot be sought in, but can still be read in order.
            self._is_astray = True
            self._file.seek(0, io.SEEK_END)
            read_at = functools.partial(_read_at, self._file, self._start)
            self._context = _native.Reader(self._file.tell() - self._start, read_at, self._options)
        return self._context.size()

    def extend(self, window: bytearray, start: int, wanted: int) -> bool:
        """Adds to `window`, which holds the content from `start` on. Returns False at the end."""
        context, size = self._context, len(window)
        if isinstance(context, _native.Reader):
            window += context.read(start + size, min(max(wanted, READ_AHEAD), _native.PIECE_SIZE))
        else:
            while len(window) == size and not context.is_finished:
                self._step(context, window)
        return len(window) > size

    def _step(self, decoder: _native.Decoder, window: bytearray) -> None:
        size = len(window)
        if self._has_ended:
            decoder.finish(window)
        elif not decoder.needs_input:
            decoder.push(window)
        elif (count := self._fetch(decoder)) is not None:
            self._has_ended = count == 0
        else:
            decoder.flush(window)  # Other threads may have blocks in hand.
            if len(window) == size:
                self._meet_empty_file()

    def _meet_empty_file(self) -> None:
        if not self.waits_for_data:
            raise BlockingIOError(errno.EAGAIN, "the compressed file has no more data yet")
        wait_until_ready(self._file, select.POLLIN)

    def _fetch(self, decoder: _native.Decoder) -> int | None:
        """Does not wait for more of a pipe than has come. None is no data yet, and 0 the end."""
        file = self._file
        if self._is_astray:
            file.seek(self._start + decoder.fetched)
        self._is_astray = self.is_seekable
        try:
            if isinstance(file, io.BufferedReader | io.BufferedRWPair):
                # Only read() tells an empty pipe from one that has ended.
                count = decoder.fetch(file.read1, _native.PIECE_SIZE) or decoder.fetch(file.read, 1)
            else:
                count = decoder.fetch(file.read, _native.PIECE_SIZE)
        except BlockingIOError:
            return None
        self._is_astray = False
        return count
