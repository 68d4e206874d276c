"""The steps that turn a file of a package into a corpus file. The manifest names them."""

import csv
import gzip
import io
import json
import re
import struct
import tarfile
import tempfile
from collections.abc import Callable, Iterable
from datetime import datetime, timezone
from pathlib import Path, PurePosixPath

from origins import files_below, run, tar_of


def gunzip(data: bytes) -> bytes:
    return gzip.decompress(data)


def cut(data: bytes, start: int, end: int | None = None) -> bytes:
    return data[start:end]


def whole_lines(data: bytes, most_bytes: int) -> bytes:
    return data[:data.rindex(b"\n", 0, most_bytes) + 1]


def join_files(data: bytes, most_bytes: int, unwanted_suffix: str) -> bytes:
    """The files of a tar one after another, up to the first that does not fit."""
    joined = b""
    with tarfile.open(fileobj=io.BytesIO(data)) as tar:
        for name, _, content in files_below(tar, PurePosixPath()):
            if name.endswith(unwanted_suffix):
                continue
            if len(joined) + len(content) > most_bytes:
                break
            joined += content
    return joined


def small_items(items: Iterable[bytes], step: int) -> list[bytes]:
    """Every `step`th of the items that have 200 to 4,000 bytes."""
    return [item for item in items if 200 <= len(item) <= 4000][::step]


def nsi_lines(data: bytes, step: int) -> bytes:
    """Entries of the Name Suggestion Index, minified, one a line."""
    items = (json.dumps(item, ensure_ascii=False, separators=(",", ":")).encode()
             for category in json.loads(data)["nsi"].values() for item in category["items"])
    return b"".join(item + b"\n" for item in small_items(items, step))


def stanzas_tar(data: bytes, step: int) -> bytes:
    """Stanzas of a Debian package index, without their maintainers, one a member."""
    stanzas = re.sub(rb"(?m)^Maintainer: .*\n", b"", data).split(b"\n\n")
    items = small_items((stanza + b"\n" for stanza in stanzas), step)
    return tar_of((f"{number:04}-{item.split()[1].decode()}", 0, item)
                  for number, item in enumerate(items))


def fastq_qualities(data: bytes) -> bytes:
    return b"".join(data.splitlines()[3::4])


def flac_to_pcm(data: bytes) -> bytes:
    return run(["flac", "--decode", "--silent", "--stdout", "--force-raw-format",
                "--endian=little", "--sign=signed", "-"], stdin=data)


def flac_to_wav(data: bytes) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "sound.flac").write_bytes(data)
        run(["flac", "--decode", "--silent", "sound.flac"], folder=Path(folder))
        return Path(folder, "sound.wav").read_bytes()


def png_to_ppm(data: bytes) -> bytes:
    return run(["pngtopnm"], stdin=data)


def csv_cells(data: bytes, column: str) -> list[str]:
    return [row[column] for row in csv.DictReader(data.decode().splitlines())]


def csv_float64(data: bytes, *columns: str) -> bytes:
    """One column after another, without the cells that are NA."""
    cells = (cell for column in columns for cell in csv_cells(data, column))
    return b"".join(struct.pack("<d", float(cell)) for cell in cells if cell != "NA")


def csv_nanoseconds(data: bytes, column: str) -> bytes:
    """Times in UTC as 64-bit nanoseconds since 1970, which is how pandas holds them."""
    times = (datetime.fromisoformat(cell).replace(tzinfo=timezone.utc)
             for cell in csv_cells(data, column))
    return b"".join(struct.pack("<q", int(time.timestamp()) * 10**9) for time in times)


def jsonl_token_ids(data: bytes, field: str) -> bytes:
    """The field's words and signs as 32-bit numbers, given out in order of first use."""
    ids: dict[str, int] = {}
    tokens = (token for line in data.splitlines()
              for token in re.findall(r"\w+|\S", json.loads(line)[field]))
    return b"".join(struct.pack("<i", ids.setdefault(token, len(ids))) for token in tokens)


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
    "whole_lines": whole_lines,
    "join_files": join_files,
    "nsi_lines": nsi_lines,
    "stanzas_tar": stanzas_tar,
    "fastq_qualities": fastq_qualities,
    "flac_to_pcm": flac_to_pcm,
    "flac_to_wav": flac_to_wav,
    "png_to_ppm": png_to_ppm,
    "csv_float64": csv_float64,
    "csv_nanoseconds": csv_nanoseconds,
    "jsonl_token_ids": jsonl_token_ids,
    "round_to_bf16": round_to_bf16,
    "unicode_categories": unicode_categories,
    "tflite_float16": tflite_float16,
}
