"""The content of a compressed file, from which neither Ctrl-C nor a wait for data loses a byte."""

import io
import threading

from ._decoding import Decoding
from ._file_objects import File
from ._options import DecompressOptions


class Content:
    """Decodes into a window, which the position passes only as a read returns."""

    def __init__(self, file: File, options: DecompressOptions) -> None:
        self.decoding = Decoding(file, options)
        self.position = 0
        self._window = bytearray()
        self._start = 0  # Of the window, in the content.
        self._lock = threading.RLock()

    def _extend(self, wanted: int) -> bool:
        """Adds to the window unless the content has ended. It may raise BlockingIOError."""
        # Python handles signals only at calls and in loops, so these two cannot be parted.
        del self._window[:self.position - self._start]
        self._start = self.position
        return self.decoding.extend(self._window, self._start, wanted)

    def _ready(self, least: int) -> int:
        """How many bytes there are, after trying for `least`. It is 0 only at the end."""
        while (ready := self._start + len(self._window) - self.position) < least:
            try:
                if not self._extend(least - ready):
                    break
            except BlockingIOError:
                if ready == 0:
                    raise
                break
        return ready

    def _line_length(self, most: int) -> int:
        searched = 0
        while True:
            at = self.position - self._start
            if (length := self._window.find(10, at + searched) + 1 - at) > 0:
                return length
            searched = len(self._window) - at
            if searched >= most or not self._extend(1):
                return searched

    def read(self, most: int, least: int | None) -> bytes:
        """Up to `most` bytes, and `least` if there are so many. Without `least`, a line."""
        before = None
        try:
            with self._lock:
                before = self.position
                length = self._line_length(most) if least is None else self._ready(least)
                if length > most:
                    length = most
                at = before - self._start
                data = (bytes(self._window[at:at + length]) if length < 4096
                        else memoryview(self._window)[at:at + length].tobytes())
                self.position = before + length
                return data
        except BaseException:
            if before is not None:
                self.position = before
            raise

    def peek(self) -> bytes:
        with self._lock:
            self._ready(1)
            at = self.position - self._start
            return bytes(self._window[at:at + io.DEFAULT_BUFFER_SIZE])

    def seek(self, offset: int, whence: int) -> int:
        with self._lock:
            if whence == io.SEEK_CUR:
                offset += self.position
            if not self.decoding.is_seekable:
                if whence == io.SEEK_END or offset < self.position:
                    raise io.UnsupportedOperation("the compressed file can only be read forward")
                while self.position < offset and (ready := self._ready(1)):
                    self.position += min(ready, offset - self.position)
                return self.position
            if whence == io.SEEK_END:
                offset += self.decoding.size()
            if not self._start <= offset <= self._start + len(self._window):
                offset = max(0, min(offset, self.decoding.size()))
                del self._window[:]
                self._start = offset
            self.position = offset
            return offset
