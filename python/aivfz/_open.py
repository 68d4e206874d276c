"""open(), and its text modes."""

import io
import os
from typing import Any, Literal, overload

from ._errors import Error
from ._file import AivfzFile
from ._file_objects import File, is_seekable


def _has_content(file: File, options: dict[str, Any]) -> bool:
    if not isinstance(file, (str, bytes, os.PathLike)):
        return is_seekable(file) and file.tell() > 0
    if not os.path.isfile(file) or os.path.getsize(file) == 0:
        return False
    try:
        with AivfzFile(file, "rb", **options) as earlier:
            return bool(earlier.peek())
    except (Error, OSError):
        return True


class _TextWriter(io.TextIOWrapper):
    def close(self) -> None:
        # The wrapper flushes first, which would cost size, and the use of a dictionary.
        binary: Any = self.buffer
        if not binary.closed:
            binary._writer.flush_ends_stream = True
        super().close()


def _wrap(binary: Any, is_continued: bool, *text_options: Any) -> io.TextIOWrapper:
    """A wrapper loses the text in its hands when a call raises, so it gets to hold none."""
    binary._is_text = True
    if binary.readable():
        binary._content.decoding.waits_for_data = True
    if is_continued:
        binary.tell = lambda: 1  # Only at position 0 does the text begin with a byte-order mark.
    kind: Any = io.TextIOWrapper if binary.readable() else _TextWriter
    text: io.TextIOWrapper = kind(binary, *text_options, write_through=True)
    vars(binary).pop("tell", None)
    return text


@overload
def open(file: File, mode: Literal["rt", "wt", "xt", "at"], level: int = 3,
         encoding: str | None = None, errors: str | None = None, newline: str | None = None,
         **options: Any) -> io.TextIOWrapper: ...


@overload
def open(file: File, mode: Literal["r", "rb", "w", "wb", "x", "xb", "a", "ab"] = "rb",
         level: int = 3, **options: Any) -> AivfzFile: ...


@overload
def open(file: File, mode: str, level: int = 3, **options: Any) -> AivfzFile | io.TextIOWrapper: ...


def open(file: File, mode: str = "rb", level: int = 3, encoding: str | None = None,
         errors: str | None = None, newline: str | None = None,
         **options: Any) -> AivfzFile | io.TextIOWrapper:
    """Opens a compressed file, like gzip.open().

    The binary modes give an AivfzFile, which describes `file` and the options. The modes "rt",
    "wt", "xt" and "at" wrap it as text, with `encoding`, `errors` and `newline` as in open().
    """
    if mode not in ("rt", "wt", "xt", "at"):
        if (encoding, errors, newline) != (None, None, None):
            raise ValueError("encoding, errors and newline are for the text modes, such as 'rt'")
        return AivfzFile(file, mode, level, **options)
    # This fails before a file is emptied.
    encoding = io.TextIOWrapper(io.BytesIO(), encoding, errors, newline).encoding
    is_continued = mode == "at" and bool("".encode(encoding)) and _has_content(file, options)
    binary = AivfzFile(file, mode[0], level, **options)
    return _wrap(binary, is_continued, encoding, errors, newline)
