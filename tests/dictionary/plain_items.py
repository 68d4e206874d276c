"""A slow decoder that follows docs/format-dictionaries.md and shares nothing with the library."""

from plain import streams
from plain.codes import STATES, STORED_SPLITS, Code
from plain.fields import (Bits, Bytes, Corrupt, Rejected, Truncated, Unsupported, WrongFormat,
                          hash64, require)

MAGIC, CHECKED, UNCHECKED = b"\x8aAVD", b"\x8aD", b"\x8ax"
PHRASE, DISTANCE, LENGTH = range(3)
ESCAPE = 255


class WrongDictionary(Rejected):
    pass


def states_of(code: Code) -> list[dict[int, int]]:
    """For each state, the next state of each of its symbols."""
    ends = [*code.roots[1:], len(code.shape)]
    return [{branch.symbol: code.roots.index(branch.type) for s in range(root, end)
             for branch in code.shape[s] if branch.symbol is not None}
            for root, end in zip(code.roots, ends)]


def trees_of(code: Code) -> list[int]:
    return [s for s in sorted(code.trees)
            if not code.flags & STORED_SPLITS or (s, code.size) in code.stored]


def lanes_for(codewords: int) -> int:
    return 1 if codewords < 48 else 2 if codewords < 112 else 4


def head_check(fields: bytes) -> int:
    h = 0
    for b in fields:
        h = (3 * h + b) % 256
    return h


class Dictionary:
    def __init__(self, saved: bytes) -> None:
        require(MAGIC.startswith(saved[:4]), "magic", WrongFormat)
        require(len(saved) >= 9, "front", Truncated)
        source = Bytes(saved, Truncated)
        source.take(4)
        require(source.number() == 3, "version", Unsupported)
        fields = Bytes(source.take(source.number(4)))
        self.hash = hash64(source.since(0))
        require(self.hash == source.number(8) and not source.left(), "hash")
        fields.varint(0, 1)
        for _ in range(7):
            fields.varint()
        count = fields.varint(1, 2**16)
        self.read_symbols(fields.take(fields.number()), count)
        self.read_code(fields.take(fields.varint()))
        try:
            columns = Bytes(streams.decode(fields.take(fields.left()), set()))
        except (Truncated, WrongFormat) as error:
            raise Corrupt("the phrases are no streams") from error
        self.phrases = [columns.take(size) for size in columns.take(count)]
        require(not columns.left(), "text after the last phrase")
        require({bytes([b]) for b in range(256)} <= {*self.phrases}, "a byte is no phrase")

    def read_symbols(self, symbols: bytes, phrases: int) -> None:
        self.symbols: list[tuple[int, int, int]] = []  # Kind, raw bits and first value.
        values = [0, 0, 0]
        for kind, r in (divmod(byte, 32) for byte in symbols):
            require(kind <= LENGTH and r <= 16, "a symbol has no meaning")
            self.symbols.append((kind, r, values[kind]))
            values[kind] += 2**r
        require(values[PHRASE] == phrases and min(values[DISTANCE:]) >= 2**16, "values")

    def read_code(self, definition: bytes) -> None:
        self.code = Code(definition, version=3)
        require(bool(self.code.flags & STATES) and self.code.raw_bits == 0, "kind of code")
        *others, last = states_of(self.code)
        require({*last} == {*range(len(self.symbols)), ESCAPE}, "the last state's symbols")
        for state in others:
            require({*state} <= {*last} and state.get(ESCAPE) == len(others), "a state's symbols")


def read_symbols(code: Code, codewords: bytes, raw: Bytes, seen: set[str]) -> bytes:
    lanes, trees = lanes_for(len(codewords)), trees_of(code)
    seen.add(f"{lanes} lanes")
    share = len(codewords) // lanes
    symbols = b""
    for lane, number in enumerate([0, *raw.take(lanes - 1)]):
        require(number < len(trees), "no such tree")
        s = trees[number]
        for c in codewords[lane * share:(lane + 1) * share if lane + 1 < lanes else None]:
            word, s = code.word(s, c, seen)
            symbols += word
    return symbols


def expand(dictionary: Dictionary, symbols: Bytes, raw: Bits, n: int, seen: set[str]) -> bytes:
    content = bytearray()
    distance = 1
    while len(content) < n:
        symbol = symbols.number()
        if symbol == ESCAPE:
            seen.add("escape")
            continue
        kind, r, first = dictionary.symbols[symbol]
        v = first + raw.field(r)
        if kind == PHRASE:
            content += dictionary.phrases[v]
            seen.add(f"phrase of {'over' if len(dictionary.phrases[v]) > 32 else 'up to'} 32")
        elif kind == DISTANCE:
            distance = v + 1
        else:
            require(distance <= len(content) and v < n, "a match reaches outside")
            seen.add("overlapping match" if distance <= v else "match")
            for _ in range(v + 1):
                content.append(content[-distance])
    require(len(content) == n, "too much content")
    return bytes(content)


def read_size(source: Bytes) -> int:
    start = source.at
    size = source.varint(0, 2**16)
    require(source.at - start <= 3, "a long size")
    return size


def read_item(source: Bytes, dictionary: Dictionary, seen: set[str]) -> bytes:
    start = source.at
    magic, wanted = source.take(2), source.number(4)
    n, c, raw_size = read_size(source), read_size(source), read_size(source)
    require(head_check(source.since(start)) == source.number(), "head check")
    checksum = source.number(4) if magic == CHECKED else None
    seen.add("item without a checksum" if checksum is None else "item with a checksum")
    codewords, raw = source.take(c), Bytes(source.take(raw_size))
    require(wanted == dictionary.hash % 2**32, "id", WrongDictionary)
    symbols = read_symbols(dictionary.code, codewords, raw, seen)
    content = expand(dictionary, Bytes(symbols), Bits(raw.take(raw.left())), n, seen)
    require(checksum in (None, hash64(content, dictionary.hash) % 2**32), "checksum")
    return content


def decode(data: bytes, dictionary: Dictionary, seen: set[str]) -> bytes:
    source = Bytes(data, Truncated)
    content = b""
    while source.left():
        if data.startswith((CHECKED, UNCHECKED), source.at):
            content += read_item(source, dictionary, seen)
        else:
            content += streams.read_stream(source, seen)
    return content
