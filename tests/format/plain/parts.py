"""The page's "Parts". Each model appends to the block's content."""

from functools import partial

from .arrays import read_filter, read_lookup, read_records, read_scaled, read_sparse
from .branches import read_branches
from .fields import Bits, Bytes, Unsupported, require
from .symbols import Block, read_stream
from .tables import read_fields, read_leads
from .utf16 import read_utf16


def extension(lengths: Bytes, what: str, seen: set[str]) -> int:
    value = lengths.number()
    seen.add(f"{what} with a varint" if value == 255 else f"{what} with a byte")
    return value + lengths.varint(0, 2**32 - 1) if value == 255 else value


def read_matches(block: Block, n: int, content: bytearray, has_differences: bool = False) -> None:
    literals, tokens, literal_lengths, match_lengths, classes = [
        Bytes(read_stream(block, block.head.varint(0, n))) for _ in range(5)
    ]
    bits = Bits(block.body.take(block.head.varint()))
    require(sum(c // 8 for c in classes.data) <= 8 * len(bits.data), "too few offset bits")
    start = len(content)
    recent = [1, 4, 8]
    latest = 0

    def append_literals(count: int) -> None:
        for literal in literals.take(count):
            content.append((literal + content[-latest]) % 256 if latest else literal)

    for t in tokens.data:
        count, length, k = t >> 4 & 3, 2 + t % 16, t >> 6
        if count == 3:
            count += extension(literal_lengths, "literal count", block.seen)
        if length == 17:
            length += extension(match_lengths, "match length", block.seen)
        if k < 3:
            offset = recent.pop(k)
        else:
            recent.pop()
            c = classes.number()
            offset = (((1 << c // 8) + bits.field(c // 8)) * 8 + c % 8 - 7) % 2**32
        block.seen.add(f"recent offset {k}" if k < 3 else "new offset")
        recent.insert(0, offset)
        append_literals(count)
        require(1 <= offset <= len(content), "an offset leaves the block")
        require(len(content) + length <= start + n, "a match leaves the part")
        if len(content) - offset < start:
            block.seen.add("match into an earlier part")
        if offset < length:
            block.seen.add("match that overlaps itself")
        for _ in range(length):
            content.append(content[-offset])
        latest = offset if has_differences else 0
    require(len(content) + literals.left() == start + n, "the literals do not fill the part")
    append_literals(literals.left())


def read_bytes(block: Block, n: int, content: bytearray) -> None:
    content += read_stream(block, n, is_content=True)


MODELS = {0: read_bytes, 1: read_matches, 2: read_filter, 3: read_fields, 4: read_records,
          5: read_scaled, 6: read_lookup, 7: read_sparse, 8: read_branches, 9: read_leads,
          10: partial(read_matches, has_differences=True), 11: read_utf16}
LAST_MODEL = {1: 2, 2: 8, 3: max(MODELS)}


def read_parts(block: Block, size: int) -> bytes:
    content = bytearray()
    while len(content) < size:
        model = block.head.number()
        n = block.head.varint(1, size - len(content))
        require(model in MODELS and model <= LAST_MODEL[block.version], "model", Unsupported)
        block.seen.add(f"model {model}")
        if content:
            block.seen.add("several parts")
        MODELS[model](block, n, content)
    return bytes(content)
