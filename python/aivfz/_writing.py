"""A stream on its way into a file, which can go on after Ctrl-C."""

import io
import select
from collections.abc import Callable

from . import _native
from ._file_objects import File, is_seekable, wait_until_ready

# In a row. A file that says when it has room refuses once, and for any other this is ten seconds.
MOST_REFUSALS = 10_000


class Writer:
    """Keeps what the file has not taken, and sends it first on the next call."""

    def __init__(self, file: File, encoder: _native.Encoder) -> None:
        self.flush_ends_stream = False
        self._file = file
        self._encoder = encoder
        # A FileIO that raises has written nothing. Any other file must be asked where it is, and
        # since a buffered pipe cannot say, its buffer is passed by.
        is_buffered_pipe = type(file) is io.BufferedWriter and not file.seekable()
        self._target: File = file.raw if is_buffered_pipe else file
        self._is_plain = type(self._target) is io.FileIO
        self._can_ask = not self._is_plain and is_seekable(file) and hasattr(file, "tell")
        self._place_before_write = 0

    def tell(self) -> int:
        return self._encoder.pushed

    def write(self, source: memoryview) -> None:
        taken = 0
        while (taken := self._encoder.push(source, taken)) >= 0:
            if not self._send():
                raise OSError("an earlier write failed, so the stream cannot go on")

    def flush(self) -> None:
        self._drain(self._encoder.finish if self.flush_ends_stream else self._encoder.flush)
        while not self._encoder.is_broken and hasattr(self._file, "flush"):
            try:
                self._file.flush()
                return
            except BlockingIOError:
                wait_until_ready(self._file, select.POLLOUT)

    def finish(self) -> None:
        self._drain(self._encoder.finish)

    def _drain(self, step: Callable[[], bool]) -> None:
        is_done = False
        while self._send() and not is_done:
            is_done = step()

    def _send(self) -> bool:
        """Returns whether the stream can go on. If not, the call that broke it has raised."""
        encoder, refusals = self._encoder, 0
        while not encoder.is_broken:
            if not encoder.unsent:
                return True
            if encoder.is_in_doubt:
                self._settle()
            elif self._send_some():
                refusals = 0
            elif (refusals := refusals + 1) < MOST_REFUSALS:
                wait_until_ready(self._file, select.POLLOUT)
            else:
                encoder.is_broken = True
                raise OSError("the file object's write() keeps taking nothing")
        return False

    def _settle(self) -> None:
        """Finds out how much an interrupted write had taken."""
        taken = self._file.tell() - self._place_before_write if self._can_ask else 0
        if (self._can_ask or self._is_plain) and 0 <= taken <= self._encoder.unsent:
            self._encoder.skip(taken)
        else:
            self._encoder.is_broken = True

    def _send_some(self) -> bool:
        if self._can_ask:
            self._place_before_write = self._file.tell()
        try:
            if self._target is not self._file:
                self._file.flush()
            return self._encoder.send(self._target.write, isinstance(self._target, io.RawIOBase))
        except BlockingIOError as error:
            self._encoder.skip(taken := getattr(error, "characters_written", 0))
            return bool(taken)
        except OSError as error:
            # One without a number comes from a signal's handler or a timeout, and may pass.
            self._encoder.is_broken = error.errno is not None
            raise
