"""Writes code definitions and codewords after docs/format.md, sound or not."""

from collections.abc import Callable, Iterable, Sequence

from plain.codes import DIFFERENCES, STOPS, STORED_SPLITS, Code
from plain.fields import ceiling


def zigzag(value: int) -> int:
    return 2 * value if value >= 0 else -2 * value - 1


class BitWriter:
    def __init__(self) -> None:
        self.bits: list[str] = []

    def field(self, value: int, size: int) -> None:
        self.bits.append(bin(value + (1 << size))[:2:-1])

    def golomb(self, value: int, k: int) -> None:
        n = ((value >> k) + 1).bit_length() - 1
        self.field(1 << n, n + 1)
        self.field(value - (((1 << n) - 1) << k), n + k)

    def finish(self) -> bytes:
        bits = "".join(self.bits)
        return int("0" + bits[::-1], 2).to_bytes(ceiling(len(bits), 8), "little")


# From a type, a budget and the proportional split to the split, or 0 to stop.
Splitter = Callable[[int, int, int], int]


def write_splits(out: BitWriter, code: Code, splitter: Splitter, stops: bool) -> None:
    visited = set()
    visits = [(0, code.size)]
    while visits:
        s, d = visits.pop()
        if (s, d) in visited:
            continue
        visited.add((s, d))
        a, p = code.proportional(s, d)
        split = splitter(s, d, p) if d > 1 else 0
        if stops and 1 < d < code.size:
            out.field(split == 0, 1)
        if split and d > 2:
            e = zigzag(p - split if a * d >= 65536 * p else split - p)
            if e < 3:
                out.field(1 << e, e + 1)
            else:
                out.field(0, 3)
                out.golomb(e - 3, 1)
        left, right = code.shape[s]
        fits = 0 < split < d
        visits += [(right.type, d - split), (left.type, split)] if fits else [(s, code.size)]


def definition(levels: Sequence[int], first: int = 97, bits: int = 8, raw_bits: int = 0,
               flags: int = 0, splitter: Splitter | None = None, padded: bool = True) -> bytes:
    """A code for consecutive symbols from `first`."""
    out = BitWriter()
    for value, size in (bits, 4), (raw_bits, 4), (flags | (STORED_SPLITS if splitter else 0), 8):
        out.field(value, size)
    out.field(len(levels) - 1, 8)
    out.field(0, 5)
    out.golomb(first, 0)
    out.golomb(len(levels) - 1, 0)
    for before, level in zip([0, *levels], levels):
        out.golomb(zigzag(level - before) if flags & DIFFERENCES else level - 1, 0)
    if not splitter:
        return out.finish()
    proportional = Code(definition(levels, first, bits, raw_bits, flags))
    write_splits(out, proportional, splitter, bool(flags & STOPS))
    return out.finish().ljust(padded * ((len(levels) - 1) << bits) // 1024, b"\0")


def encode(code: Code, symbols: Iterable[int]) -> list[int]:
    paths: dict[int | None, list[tuple[int, int]]] = {}
    to_type: dict[int, list[tuple[int, int]]] = {0: []}
    for s in sorted(code.shape):
        for side, branch in enumerate(code.shape[s]):
            if branch.symbol is None:
                to_type[branch.type] = to_type[s] + [(s, side)]
            else:
                paths[branch.symbol] = to_type[s] + [(s, side)]
    codewords = []
    c, d = 0, code.size
    for symbol in symbols:
        for s, side in paths[symbol]:
            if code.split(s, d) == 0:
                codewords.append(c)
                c, d = 0, code.size
            split = code.split(s, d)
            c, d = (c + split, d - split) if side else (c, split)
    return codewords + [c]
