"""Zarr arrays with aivfz, zstd, Blosc2 and pcodec, and what the binding adds to the library's time.

After corpora/prepare.py, in a virtual environment:

    pip install . zarr blosc2 pcodec
    python bench/zarr_arrays.py

Everything runs in memory on one thread. The codecs take turns, every round trip is verified, and
the fastest run counts. Each array is cut to whole MiB, so that no chunk is padded.
"""

import argparse
import asyncio
import ctypes
import importlib
import math
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import aivfz
from aivfz._buffers import elements_of
from aivfz.zarr3 import AivfzCodec

# They have no annotations that mypy could use.
blosc2, numpy, pcodec, zarr = map(importlib.import_module, ("blosc2", "numpy", "pcodec", "zarr"))

ROOT = Path(__file__).resolve().parents[1]
MIB = 1 << 20
# The file, its elements, and the size of its header.
ARRAYS = (
    ("domain/weights-fp32.bin", "<f4", 0),
    ("domain/weights-fp16.bin", "<f2", 0),
    ("domain/weights-bf16-rounded.bin", "<u2", 0),
    ("domain/weights-int8.bin", "i1", 0),
    ("domain/photo-grey8.bin", "u1", 0),
    ("everyday/rgb8.ppm", "u1", 16),
    ("everyday/image16be.ppm", ">u2", 17),
    ("everyday/timestamps-i64.bin", "<M8[ns]", 0),
    ("everyday/decimal-f64.bin", "<f8", 0),
)


@dataclass(frozen=True)
class Peer(zarr.abc.codec.BytesBytesCodec):  # type: ignore[misc, name-defined]
    """A compressor of arrays, called as Zarr calls its own."""

    is_fixed_size = False

    pack: Callable[[Any], bytes]
    unpack: Callable[[bytes], Any]

    def to_dict(self) -> dict[str, str]:
        return {"name": "peer"}

    async def _encode_single(self, chunk: Any, spec: Any) -> Any:
        dtype = spec.dtype.to_native_dtype().newbyteorder("<")
        numbers = chunk.as_numpy_array().view("i8" if dtype.kind == "M" else dtype)
        return spec.prototype.buffer.from_bytes(await asyncio.to_thread(self.pack, numbers))

    async def _decode_single(self, chunk: Any, spec: Any) -> Any:
        content = await asyncio.to_thread(self.unpack, chunk.to_bytes())
        return spec.prototype.buffer.from_bytes(memoryview(content).cast("B"))

    def compute_encoded_size(self, size: int, spec: Any) -> int:
        raise NotImplementedError


def blosc2_at(level: int) -> Peer:
    return Peer(lambda numbers: blosc2.compress2(numbers, codec=blosc2.Codec.ZSTD, clevel=level,
                                                 filters=[blosc2.Filter.SHUFFLE], nthreads=1,
                                                 typesize=numbers.itemsize),
                lambda chunk: blosc2.decompress2(chunk, nthreads=1))


CODECS = {
    "aivfz": AivfzCodec(),
    "zstd-3": zarr.codecs.ZstdCodec(level=3),
    # Blosc's level 2 is zstd's 3, and its default of 5 is zstd's 9.
    "blosc2-2": blosc2_at(2),
    "blosc2-5": blosc2_at(5),
    "pcodec": Peer(lambda numbers: pcodec.standalone.simple_compress(
        numbers, pcodec.ChunkConfig(enable_8_bit=True)), pcodec.standalone.simple_decompress),
}


@dataclass
class Result:
    size: int = 0
    compress: float = math.inf
    decode: float = math.inf


def seconds_of(work: Callable[..., object], *arguments: object) -> float:
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


def measure(array: Any, chunk_size: int, runs: int) -> dict[str, Result]:
    results = {name: Result() for name in CODECS}
    out = numpy.empty_like(array)
    into = zarr.core.buffer.default_buffer_prototype().nd_buffer.from_numpy_array(out)
    for _ in range(runs):
        for name, result in results.items():
            store: dict[str, Any] = {}
            stored = zarr.create_array(store, shape=array.shape, dtype=array.dtype,
                                       chunks=(chunk_size // array.itemsize,),
                                       compressors=CODECS[name])
            result.compress = min(result.compress, seconds_of(stored.__setitem__, ..., array))
            out.view("u1")[:] = ~array.view("u1")
            result.decode = min(result.decode,
                                seconds_of(lambda: stored.get_basic_selection(..., out=into)))
            if out.tobytes() != array.tobytes():
                sys.exit(f"{name} changed the data")
            result.size = sum(len(chunk) for key, chunk in store.items() if key != "zarr.json")
    return results


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|")


def compare(arrays: dict[str, Any], chunk_size: int, runs: int) -> None:
    rows = {name: measure(array, chunk_size, runs) for name, array in arrays.items()}
    rows["total"] = {codec: Result(sum(row[codec].size for row in rows.values()),
                                   sum(row[codec].compress for row in rows.values()),
                                   sum(row[codec].decode for row in rows.values()))
                     for codec in CODECS}
    peers = list(CODECS)[1:]
    print(f"\nChunks of {chunk_size >> 10} KiB: aivfz's size, compress and decode speed over each "
          "peer's.\n")
    print_row("array", "bytes", *peers)
    print_row("---", *["--:"] * len(CODECS))
    for name, row in rows.items():
        ours = row["aivfz"]
        print_row(name, ours.size, *(f"{ours.size / row[peer].size:.3f} / "
                                     f"{row[peer].compress / ours.compress:.2f} / "
                                     f"{row[peer].decode / ours.decode:.2f}" for peer in peers))


class BareLibrary:
    """The C API with contexts and buffers that are made once, for one writable chunk."""

    def __init__(self, library: ctypes.CDLL, chunk: Any) -> None:
        self._library = library
        options, self._compressor, self._decompressor = (ctypes.c_void_p() for _ in range(3))
        hint = elements_of(chunk)
        self._call("options_new", ctypes.byref(options))
        # AIVF_OPTION_ELEMENT_SIZE, _ELEMENT_KIND and _BIG_ENDIAN.
        for option, value in enumerate((hint.size, hint.integer + 2 * hint.floating,
                                        hint.big_endian), start=13):
            self._call("options_set", options, option, ctypes.c_uint64(value))
        self._call("compressor_new", options, ctypes.byref(self._compressor))
        self._call("decompressor_new", options, ctypes.byref(self._decompressor))
        self._content = (ctypes.c_char * chunk.nbytes).from_buffer(chunk.view("u1"))
        self._stream = ctypes.create_string_buffer(2 * chunk.nbytes)
        self._stream_size = ctypes.c_size_t()

    def _call(self, name: str, *arguments: object) -> None:
        if self._library["aivf_" + name](*arguments, None) != 0:
            sys.exit(f"aivf_{name} failed")

    def stream(self) -> bytes:
        return self._stream.raw[:self._stream_size.value]

    def compress(self) -> None:
        self._call("compressor_compress", self._compressor,
                   self._content, ctypes.c_size_t(len(self._content)),
                   self._stream, ctypes.c_size_t(len(self._stream)),
                   ctypes.byref(self._stream_size))

    def decompress(self) -> None:
        self._call("decompressor_decompress", self._decompressor, self._stream, self._stream_size,
                   self._content, ctypes.c_size_t(len(self._content)),
                   ctypes.byref(ctypes.c_size_t()))


def binding_cost(arrays: dict[str, Any], library: ctypes.CDLL, runs: int) -> None:
    totals = numpy.zeros(4)
    for array in arrays.values():
        chunk = array[:MIB // array.itemsize].copy()
        bare, stream = BareLibrary(library, chunk), aivfz.compress(chunk)
        calls = (bare.compress, lambda: aivfz.compress(chunk),
                 bare.decompress, lambda: aivfz.decompress(stream))
        # Twice in a row, so that each finds its own memory in the cache.
        totals += numpy.min([[seconds_of(call) for call in calls for _ in range(2)][1::2]
                             for _ in range(2 * runs)], axis=0)
        if bare.stream() != stream:
            sys.exit("the C API and the package wrote different streams")
    compress, decompress = 100 * (totals[1::2] / totals[::2] - 1)
    print(f"\nOn 1 MiB, the binding adds {compress:.1f}% to the C API's time to compress, and "
          f"{decompress:.1f}% to decompress.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--data", type=Path, default=ROOT / "corpora/data", metavar="DIR")
    parser.add_argument("--library", type=Path, default=ROOT / "build/lib/libaivf.so",
                        metavar="FILE")
    parser.add_argument("--runs", type=int, default=5, metavar="N")
    options = parser.parse_args()
    # Zarr would otherwise look through each chunk for the fill value, and use many threads.
    zarr.config.set({"array.write_empty_chunks": True, "async.concurrency": 1})

    arrays = {}
    for name, dtype, header in ARRAYS:
        path = options.data / name
        if not path.exists():
            print(f"skipped {path}: run corpora/prepare.py", file=sys.stderr)
            continue
        data = path.read_bytes()[header:]
        arrays[path.name] = numpy.frombuffer(data[:len(data) // MIB * MIB], dtype)
    if not arrays or options.runs < 1:
        sys.exit("there is nothing to measure")
    packages = (aivfz, zarr, blosc2, pcodec)
    print(", ".join(f"{package.__name__} {package.__version__}" for package in packages))
    for chunk_size in (256 << 10, MIB):
        compare(arrays, chunk_size, options.runs)
    if options.library.exists():
        binding_cost(arrays, ctypes.CDLL(str(options.library)), options.runs)


if __name__ == "__main__":
    main()
