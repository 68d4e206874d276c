"""Trained dictionaries, for many small items that are alike."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from . import _native
from ._buffers import Buffer, bytes_of
from ._options import TrainOptions


class DictionaryInfo(NamedTuple):
    """What a dictionary holds, and what it did for the items that were held back from a trial."""

    format_version: int
    size: int
    phrases: int
    states: int
    trees: int
    solver: str
    expected_length: float  # Symbols per codeword.
    upper_bound: float
    samples: int
    held_back_items: int
    held_back_bytes: int
    bytes_with: int
    bytes_without: int


class Dictionary:
    """What train() has learnt, for the option `dictionary` in both directions.

    bytes(dictionary) saves it, and Dictionary(saved) loads it, as it does a file from the tool. It
    never changes, so it can be pickled, and shared by threads.
    """

    def __init__(self, saved: Buffer) -> None:
        self._saved = bytes(bytes_of(saved))
        self._loaded = _native.Dictionary(self._saved)

    @property
    def id(self) -> int:
        """The hash by which a stream names it."""
        return self._loaded.id()

    @property
    def info(self) -> DictionaryInfo:
        return DictionaryInfo(*self._loaded.info())

    def __bytes__(self) -> bytes:
        return self._saved

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._saved,)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Dictionary) and self._saved == other._saved

    def __hash__(self) -> int:
        return hash(self._saved)

    def __repr__(self) -> str:
        return f"<aivfz.Dictionary {self.id:08x} of {len(self._saved)} bytes>"


def train(items: Iterable[Buffer], size: int = 110 << 10, *, solver: str = "auto", states: int = 0,
          progress: Callable[[float], object] | None = None) -> Dictionary:
    """Learns a dictionary of at most `size` bytes from samples of the items. Ctrl-C stops it.

    items     buffers, from a list or a generator; only a bounded sample of them is kept
    solver    "auto", "iterative" or "ellipsoid", to design the codes
    states    at most this many, up to 64; 0 leaves it to the trainer
    progress  is told now and then what share of the work is done

    Items that are too few, or too unlike each other, raise InvalidArgumentError.
    """
    if isinstance(items, (str, bytes, bytearray, memoryview)):
        raise TypeError("give a list of items, such as data.splitlines(keepends=True)")
    trainer = _native.Trainer(TrainOptions(size, solver, states), progress)
    for item in items:
        trainer.add(bytes(bytes_of(item)))
    return Dictionary(trainer.finish())
