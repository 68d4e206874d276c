"""The codec for Zarr's format 3, which finds it by the name "aivfz". It needs Zarr 3."""

import asyncio
from dataclasses import dataclass
from typing import Any

from zarr.abc.codec import BytesBytesCodec  # type: ignore[import]
from zarr.registry import register_codec  # type: ignore[import]

from ._configuration import configuration_of, decoding_options_of, options_of
from ._errors import InvalidArgumentError
from ._one_shot import compress, decompress


def _stored_dtype(spec: Any) -> Any:
    """A codec cannot see the one before it, which by default writes little-endian elements."""
    dtype = spec.dtype.to_native_dtype() if hasattr(spec.dtype, "to_native_dtype") else spec.dtype
    return None if dtype.hasobject else dtype.newbyteorder("<")


@dataclass(frozen=True, repr=False)
class AivfzCodec(BytesBytesCodec):  # type: ignore[misc]
    """Compresses each chunk into one stream, with the array's type as a hint.

    It takes the options of aivfz.compress(). It holds nothing but those, so it can be pickled, and
    shared by threads and processes.
    """

    is_fixed_size = False

    configuration: tuple[tuple[str, Any], ...]

    def __init__(self, level: int = 3, **options: Any) -> None:
        configuration = configuration_of(level=level, **options)
        object.__setattr__(self, "configuration", tuple(sorted(configuration.items())))

    @property
    def level(self) -> int:
        return int(dict(self.configuration)["level"])

    def __repr__(self) -> str:
        options = (f"{name}={value!r:.40}" for name, value in self.configuration)
        return f"AivfzCodec({', '.join(options)})"

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "AivfzCodec":
        if data.get("name") != "aivfz":
            raise InvalidArgumentError(f"the name must be 'aivfz', not {data.get('name')!r}")
        return cls(**data.get("configuration", {}))

    def to_dict(self) -> dict[str, Any]:
        return {"name": "aivfz", "configuration": dict(self.configuration)}

    def _encode_sync(self, chunk: Any, spec: Any) -> Any:
        options = {"dtype": _stored_dtype(spec), **options_of(dict(self.configuration))}
        return spec.prototype.buffer.from_bytes(compress(chunk.as_numpy_array(), **options))

    def _decode_sync(self, chunk: Any, spec: Any) -> Any:
        options = decoding_options_of(dict(self.configuration))
        return spec.prototype.buffer.from_bytes(decompress(chunk.as_numpy_array(), **options))

    async def _encode_single(self, chunk: Any, spec: Any) -> Any:
        return await asyncio.to_thread(self._encode_sync, chunk, spec)

    async def _decode_single(self, chunk: Any, spec: Any) -> Any:
        return await asyncio.to_thread(self._decode_sync, chunk, spec)

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: Any) -> int:
        raise NotImplementedError("the size of a compressed chunk depends on its content")


register_codec("aivfz", AivfzCodec)
