"""Whole buffers."""

import operator
import sys
from typing import Any

from . import _contexts, _native
from ._buffers import (Buffer, bytes_of, check_holds_values, elements_of, elements_of_dtype,
                       is_array, is_frozen)
from ._dictionary import Dictionary
from ._errors import InvalidArgumentError
from ._options import DecompressOptions, compress_options

# A stream that could change meanwhile decodes fastest from a copy. Larger ones go block by block.
MOST_COPIED = 16 << 20


def _steady(stream: bytes | memoryview) -> tuple[bytes | memoryview, bool]:
    """The stream or a copy, and whether that is frozen."""
    if isinstance(stream, bytes) or is_frozen(stream):
        return stream, True
    return (bytes(stream), True) if len(stream) <= MOST_COPIED else (stream, False)


def _decompressor(options: tuple[int | None, int, Dictionary | None]) -> _native.Decompressor:
    return _contexts.take(options) or _native.Decompressor(DecompressOptions(*options))


def compress(data: Buffer, level: int = 3, *, dtype: Any = None, **options: Any) -> bytes:
    """Compresses any buffer or NumPy array into one stream.

    What is stored is data.tobytes(), without the shape and the type. `level` is the effort, from 1
    to 9. `dtype` says what the elements are if the data does not; it is only a hint. The options:

    model       "auto", or one of the tool's models, such as "lz" or "delta16"
    stride      the number of channels, for the delta models
    states      at most this many states a code, up to 64; 1 turns memory off
    block_size  from 16 KiB to 64 MiB; smaller blocks seek faster, and larger find more matches
    long        True searches the largest blocks for distant repeats
    checksum    False leaves out the checksums of the content
    threads     1 by default, and 0 is one for each core; the output does not depend on it
    verify      True decodes and compares each block before it is written, as levels 4 to 9 do
    format      2 writes what aivfz 2 can read; the default is the newest format
    dictionary  from train(), for small items; decompressing then needs it too
    bits, shape, solver
                the codes' codeword length, shape and solver, as in the tool
    """
    source = bytes_of(data)
    elements = elements_of(data) if dtype is None else elements_of_dtype(dtype)
    key = (elements, level, *options.items())
    compressor: _native.Compressor = (
        _contexts.take(key) or _native.Compressor(compress_options(level, **options), elements))
    stream = compressor.compress(source, is_frozen(source))
    _contexts.give_back(key, compressor, len(source))
    return stream


def decompress(data: Buffer, max_size: int | None = None, *, threads: int = 1,
               memory_limit: int | None = None, dictionary: Dictionary | None = None) -> bytes:
    """Returns the content of one or more concatenated streams.

    If the content is larger than `max_size`, LimitError is raised before any memory is taken for
    it, so give one for data that you do not trust. `memory_limit` bounds the decoder's own memory,
    and is 256 MiB by default. Data that cannot be decoded raises a DataError.
    """
    limit = sys.maxsize if max_size is None else min(operator.index(max_size), sys.maxsize)
    if limit < 0:
        raise InvalidArgumentError("max_size cannot be negative; None is no limit")
    key = (memory_limit, threads, dictionary)
    decompressor = _decompressor(key)
    stream, frozen = _steady(data if type(data) is bytes else bytes_of(data))
    content = decompressor.decompress(stream, frozen, limit)
    _contexts.give_back(key, decompressor, len(content))
    return content


def decompress_into(data: Buffer, out: Buffer, *, threads: int = 1,
                    memory_limit: int | None = None, dictionary: Dictionary | None = None) -> int:
    """Like decompress(), but fills the start of a writable buffer or array, in C order.

    Returns the content's size in bytes, and raises LimitError if it does not fit. After an error,
    `out` holds nothing of use.
    """
    if is_array(out):
        check_holds_values(out)
        writable, contiguous = out.flags.writeable, out.flags.c_contiguous
    else:
        with memoryview(out) as view:
            writable, contiguous = not view.readonly, view.c_contiguous
        if not contiguous:
            raise TypeError("out must be contiguous, or a NumPy array")
    if not writable:
        raise TypeError("out is read-only")
    target = out if contiguous else out.copy("C")
    stream, room = bytes_of(data), bytes_of(target)
    if _native.overlap(stream, room):
        raise InvalidArgumentError("out overlaps the compressed data")
    key = (memory_limit, threads, dictionary)
    decompressor = _decompressor(key)
    size = decompressor.decompress_into(*_steady(stream), room)
    _contexts.give_back(key, decompressor, size)
    if not contiguous:
        out[...] = target
    return size
