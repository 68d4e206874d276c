"""The numcodecs codec, which Zarr's format 2 finds by the id "aivfz". It needs numcodecs."""

import importlib
from typing import Any

from numcodecs import register_codec  # type: ignore[import]
from numcodecs.abc import Codec  # type: ignore[import]

from ._buffers import Buffer, bytes_of, is_array
from ._configuration import configuration_of, decoding_options_of, options_of
from ._errors import CorruptError
from ._one_shot import compress, decompress, decompress_into


def _in_memory_order(data: Buffer) -> Buffer:
    """Zarr passes the chunks of a Fortran array as they are, and expects the same bytes back."""
    if is_array(data):
        return data.T if data.flags.f_contiguous else data
    view = memoryview(data)
    is_fortran = view.f_contiguous and not view.c_contiguous
    return importlib.import_module("numpy").asarray(view).T if is_fortran else data


class Aivfz(Codec):  # type: ignore[misc]
    """Compresses each chunk into one stream, with the chunk's dtype as a hint.

    It takes the options of aivfz.compress(). It holds nothing but those, so it can be pickled, and
    shared by threads and forked processes.
    """

    codec_id = "aivfz"

    def __init__(self, level: int = 3, **options: Any) -> None:
        # numcodecs takes the public attributes for the configuration.
        for name, value in configuration_of(level=level, **options).items():
            setattr(self, name, value)

    def encode(self, buf: Buffer) -> bytes:
        return compress(_in_memory_order(buf), **options_of(vars(self)))

    def decode(self, buf: Buffer, out: Buffer = None) -> Buffer:
        options = decoding_options_of(vars(self))
        if out is None:
            return decompress(buf, **options)
        size = decompress_into(buf, _in_memory_order(out), **options)
        room = out.nbytes if is_array(out) else len(bytes_of(out))
        if size != room:
            raise CorruptError(f"the chunk has {size} bytes, but {room} were expected")
        return out


register_codec(Aivfz)
