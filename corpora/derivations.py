"""The steps that turn a file of a package into a corpus file. The manifest names them."""

import gzip
import re
import struct
from collections.abc import Callable

from origins import run


def gunzip(data: bytes) -> bytes:
    return gzip.decompress(data)


def cut(data: bytes, start: int, end: int | None = None) -> bytes:
    return data[start:end]


def fastq_qualities(data: bytes) -> bytes:
    return b"".join(data.splitlines()[3::4])


def flac_to_pcm(data: bytes) -> bytes:
    return run(["flac", "--decode", "--silent", "--stdout", "--force-raw-format",
                "--endian=little", "--sign=signed", "-"], stdin=data)


def round_to_bf16(data: bytes) -> bytes:
    """Rounds finite fp32 numbers to the nearest bf16, ties to even."""
    rounded = [(word + 0x7FFF + (word >> 16 & 1)) >> 16
               for word, in struct.iter_unpack("<I", data)]
    return struct.pack(f"<{len(rounded)}H", *rounded)


def unicode_categories(data: bytes) -> bytes:
    """One byte for each code point: the rank of its general category's name."""
    ranges = re.findall(rb"^([0-9A-F]+)(?:\.\.([0-9A-F]+))? *; (\w+)", data, re.MULTILINE)
    names = sorted({name for _, _, name in ranges})
    categories = bytearray(0x110000)
    for first, last, name in ranges:
        start, end = int(first, 16), int(last or first, 16) + 1
        categories[start:end] = bytes([names.index(name)]) * (end - start)
    return bytes(categories)


def tflite_float16(data: bytes) -> bytes:
    """The buffers of a TensorFlow Lite model's FLOAT16 tensors, in buffer order."""
    # Field numbers and the type's value in the TensorFlow Lite FlatBuffers schema.
    model_subgraphs, model_buffers, subgraph_tensors = 2, 4, 0
    tensor_type, tensor_buffer, buffer_data, float16 = 1, 2, 0, 1

    def number(layout: str, at: int) -> int:
        return int(struct.unpack_from(layout, data, at)[0])

    def follow(at: int) -> int:
        return at + number("<I", at)

    def field(table: int, index: int) -> int | None:
        vtable = table - number("<i", table)
        slot = 4 + 2 * index
        offset = number("<H", vtable + slot) if slot < number("<H", vtable) else 0
        return table + offset if offset else None

    def scalar(table: int, index: int, layout: str) -> int:
        at = field(table, index)
        return 0 if at is None else number(layout, at)

    def vector(table: int, index: int, width: int) -> range:
        at = field(table, index)
        if at is None:
            return range(0)
        start = follow(at) + 4
        return range(start, start + width * number("<I", start - 4), width)

    def tables(table: int, index: int) -> list[int]:
        return [follow(at) for at in vector(table, index, 4)]

    model = follow(0)
    wanted = {scalar(tensor, tensor_buffer, "<I")
              for subgraph in tables(model, model_subgraphs)
              for tensor in tables(subgraph, subgraph_tensors)
              if scalar(tensor, tensor_type, "<B") == float16}
    buffers = tables(model, model_buffers)
    extents = (vector(buffers[index], buffer_data, 1) for index in sorted(wanted))
    return b"".join(data[extent.start:extent.stop] for extent in extents)


STEPS: dict[str, Callable[..., bytes]] = {
    "gunzip": gunzip,
    "cut": cut,
    "fastq_qualities": fastq_qualities,
    "flac_to_pcm": flac_to_pcm,
    "round_to_bf16": round_to_bf16,
    "unicode_categories": unicode_categories,
    "tflite_float16": tflite_float16,
}
