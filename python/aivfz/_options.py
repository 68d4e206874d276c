"""The options that the native objects are made with. compress() and design() describe them."""

from typing import Any, NamedTuple


class CompressOptions(NamedTuple):
    level: int = 3
    model: str = "auto"
    stride: int = 1
    states: int = 0
    block_size: int = 0
    long: bool = False
    checksum: bool = True
    threads: int = 1
    bits: int = 8
    shape: str | None = None
    solver: str | None = None
    verify: bool = False
    format: int | None = None
    dictionary: object = None


def compress_options(level: int = 3, *, compresslevel: int | None = None,
                     **options: Any) -> CompressOptions:
    """Also takes the level by the name that it has in the gzip module."""
    return CompressOptions(level if compresslevel is None else compresslevel, **options)


class DecompressOptions(NamedTuple):
    memory_limit: int | None = None
    threads: int = 1
    dictionary: object = None
    single_stream: bool = False


class TrainOptions(NamedTuple):
    size: int
    solver: str
    states: int


class DesignOptions(NamedTuple):
    size: int
    exact: bool
    shape: str
    solver: str
    trees: int
    types: list[int]
    insist: bool
