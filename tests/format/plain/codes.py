"""The page's "Codes" and "Saved codes"."""

from typing import NamedTuple

from .fields import Bits, Bytes, Truncated, Unsupported, WrongFormat, check, require, unzigzag

HUFFMAN, SQUARED, DIFFERENCES, STORED_SPLITS, STOPS = 1, 2, 4, 8, 16


class Branch(NamedTuple):
    weight: int
    symbol: int | None
    type: int = 0  # Where decoding goes on, which is type 0 after a symbol.


Shape = dict[int, tuple[Branch, Branch]]


def read_weights(bits: Bits, flags: int, raw_bits: int) -> dict[int, int]:
    count = bits.field(8) + 1
    require(count >= 2, "a code has one symbol")
    k = bits.field(5)
    weights: dict[int, int] = {}
    symbol = level = 0
    while len(weights) < count:
        symbol += bits.golomb(0)
        run = bits.golomb(0) + 1
        require(len(weights) + run <= count, "more symbols than stated")
        for _ in range(run):
            require(symbol < 1 << 8 - raw_bits, "a symbol is too large")
            number = bits.golomb(k)
            level = level + unzigzag(number) if flags & DIFFERENCES else number + 1
            weights[symbol] = level * level if flags & SQUARED else level
            require(level >= 1 and weights[symbol] <= 2**40, "a weight is out of range")
            symbol += 1
    return weights


def ladder(ranked: list[Branch]) -> Shape:
    shape = {}
    right = ranked[-1]
    for s in reversed(range(len(ranked) - 1)):
        shape[s] = ranked[s], right
        right = Branch(ranked[s].weight + right.weight, None, s)
    return shape


def huffman(ranked: list[Branch]) -> Shape:
    symbols = list(ranked)
    finished: list[Branch] = []

    def pick() -> Branch:
        if symbols and (not finished or symbols[-1].weight <= finished[0].weight):
            return symbols.pop()
        return finished.pop(0)

    shape = {}
    for s in reversed(range(len(ranked) - 1)):
        right = pick()
        left = pick()
        shape[s] = left, right
        finished.append(Branch(left.weight + right.weight, None, s))
    return shape


class Code:
    def __init__(self, definition: bytes) -> None:
        bits = Bits(definition)
        self.bits, self.raw_bits, self.flags = bits.field(4), bits.field(4), bits.field(8)
        require(4 <= self.bits <= 12, "codeword length", Unsupported)
        require(self.raw_bits <= 6, "raw bits", Unsupported)
        require(self.flags < 32, "code flags", Unsupported)
        self.size = 1 << self.bits
        weights = read_weights(bits, self.flags, self.raw_bits)
        self.symbols = len(weights)
        ranked = [Branch(weights[v], v) for v in sorted(weights, key=lambda v: (-weights[v], v))]
        self.shape = huffman(ranked) if self.flags & HUFFMAN else ladder(ranked)
        self.stored: dict[tuple[int, int], int] = {}
        if self.flags & STORED_SPLITS:
            least = (self.symbols - 1) * self.size // 1024
            require(len(definition) >= least, "a definition is too short for its trees")
            self.read_splits(bits)

    def features(self) -> set[str]:
        names = {SQUARED: "squared levels", DIFFERENCES: "level differences"}
        shape = "Huffman shape" if self.flags & HUFFMAN else "ladder"
        splits = "stored" if self.flags & STORED_SPLITS else "proportional"
        return {
            f"{self.bits}-bit codewords", f"{self.raw_bits} raw bits", f"{shape}, {splits} splits",
            *(name for flag, name in names.items() if self.flags & flag),
        }

    def proportional(self, s: int, d: int) -> tuple[int, int]:
        """The page's a and p."""
        left, right = self.shape[s]
        a = 65536 * left.weight // (left.weight + right.weight)
        return a, min(max((a * d + 32768) // 65536, 1), d - 1)

    def read_splits(self, bits: Bits) -> None:
        visits = [(0, self.size)]
        while visits:
            s, d = visits.pop()
            if (s, d) in self.stored:
                continue
            split = self.stored[s, d] = self.read_split(bits, s, d)
            left, right = self.shape[s]
            visits += [(right.type, d - split), (left.type, split)] if split else [(s, self.size)]

    def read_split(self, bits: Bits, s: int, d: int) -> int:
        if d == 1 or (self.flags & STOPS and d < self.size and bits.field(1)):
            return 0
        if d == 2:
            return 1
        e = 0
        while e < 3 and bits.field(1) == 0:
            e += 1
        if e == 3:
            e += bits.golomb(1)
        a, p = self.proportional(s, d)
        split = p - unzigzag(e) if a * d >= 65536 * p else p + unzigzag(e)
        require(1 <= split <= d - 1, "a split is out of range")
        return split

    def split(self, s: int, d: int) -> int:
        if self.flags & STORED_SPLITS:
            return self.stored[s, d]
        return 0 if d == 1 else self.proportional(s, d)[1]

    def word(self, s: int, c: int, seen: set[str]) -> tuple[bytes, int]:
        """The word of codeword c in tree s, and the next tree."""
        word = bytearray()
        d = self.size
        while split := self.split(s, d):
            left, right = self.shape[s]
            branch, c, d = (left, c, split) if c < split else (right, c - split, d - split)
            if branch.symbol is not None:
                word.append(branch.symbol)
            s = branch.type
        for name, met in [("empty word", not word), ("stop with spare codewords", d > 1),
                          ("word over 32 symbols", len(word) > 32),
                          ("word over 255 symbols", len(word) > 255)]:
            if met:
                seen.add(name)
        return bytes(word), s

    def decode(self, codewords: list[int], count: int, seen: set[str]) -> bytes:
        seen |= self.features()
        known: dict[tuple[int, int], tuple[bytes, int]] = {}
        symbols = bytearray()
        s = 0
        for c in codewords:
            if len(symbols) >= count:
                seen.add("unused codewords")
                break
            if (s, c) not in known:
                known[s, c] = self.word(s, c, seen)
            word, s = known[s, c]
            symbols += word
        require(len(symbols) >= count, "the codewords yield too few symbols")
        return bytes(symbols[:count])


def load_saved_code(saved: bytes) -> Code:
    source = Bytes(saved, Truncated)
    require(source.take(4) == b"\x8aAVC", "magic", WrongFormat)
    require(source.number() == 1, "version", Unsupported)
    definition = source.take(source.number(4))
    require(check(source.since(0), 8) == source.take(8) and not source.left(), "hash")
    code = Code(definition)
    require((code.bits, code.raw_bits, code.symbols) == (8, 0, 256), "not a code for any bytes")
    return code
