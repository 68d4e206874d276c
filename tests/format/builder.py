"""Writes streams field by field after docs/format.md, sound or not."""

from collections.abc import Sequence
from dataclasses import dataclass

from code_builder import BitWriter, encode
from plain.codes import Code
from plain.fields import ceiling, check, hash64
from plain.streams import MAGIC


def varint(*values: int) -> bytes:
    out = bytearray()
    for value in values:
        while value >= 128:
            out.append(value % 128 + 128)
            value //= 128
        out.append(value)
    return bytes(out)


@dataclass(frozen=True)
class Fields:
    """What something adds to a block's head and to its body."""

    head: bytes = b""
    body: bytes = b""

    def __add__(self, other: "Fields") -> "Fields":
        return Fields(self.head + other.head, self.body + other.body)

    def __mul__(self, times: int) -> "Fields":
        return Fields(self.head * times, self.body * times)


def u8(*values: int) -> Fields:
    return Fields(bytes(values))


def sizes(*values: int) -> Fields:
    return Fields(varint(*values))


def stored(symbols: bytes) -> Fields:
    return Fields(b"\xff", symbols)


def constant(symbol: int) -> Fields:
    return u8(254, symbol)


def packed(slot: int, bits: int, codewords: Sequence[int]) -> Fields:
    out = BitWriter()
    for codeword in codewords:
        out.field(codeword, bits)
    return u8(slot) + Fields(varint(len(codewords)), out.finish())


def coded(slot: int, code_definition: bytes, symbols: bytes) -> Fields:
    code = Code(code_definition)
    raw = bytearray()
    for start in range(0, len(symbols), 256):
        group = symbols[start:start + 256]
        u = ceiling(len(group), 8)
        for b in range(code.raw_bits):
            raw += bytes(sum((v >> b & 1) << bit for bit, v in enumerate(group[i::u]))
                         for i in range(u))
    high = [symbol >> code.raw_bits for symbol in symbols]
    return Fields(body=bytes(raw)) + packed(slot, code.bits, encode(code, high))


def counted(symbols: bytes) -> Fields:
    """A count, and a symbol stream of one stored slice."""
    return sizes(len(symbols)) + (u8(0) + stored(symbols) if symbols else Fields())


def nested(*parts: Fields) -> Fields:
    """A symbol stream that is made of parts."""
    return sum(parts, u8(3))


def bytes_part(size: int, only_slice: Fields) -> Fields:
    return u8(0) + sizes(size) + u8(0) + only_slice


def matches_part(size: int, literals: bytes = b"", tokens: bytes = b"",
                 literal_lengths: bytes = b"", match_lengths: bytes = b"", classes: bytes = b"",
                 offset_bits: bytes = b"", model: int = 1) -> Fields:
    streams = map(counted, (literals, tokens, literal_lengths, match_lengths, classes))
    return sum(streams, u8(model) + sizes(size)) + Fields(varint(len(offset_bits)), offset_bits)


@dataclass(frozen=True)
class Record:
    kind: int
    fields: Fields  # Without the number.


def block(content: bytes | int, parts: Fields, codes: Sequence[tuple[int, bytes]] = ()) -> Record:
    """With a checksum if given the content, without one if given only its size."""
    head = varint(content) if isinstance(content, int) else varint(len(content)) + check(content, 8)
    head += varint(len(codes))
    head += b"".join(bytes([slot]) + varint(len(code)) + code for slot, code in codes)
    return Record(1, Fields(head) + parts)


def record_front(kind: int, head: bytes, body_size: int, head_size: int | None = None) -> bytes:
    front = bytes([kind]) + varint(len(head) if head_size is None else head_size, body_size)
    front += check(front, 2) + head
    return front + check(front, 4)


def pieces(*records: Record, flags: int = 0, version: int = 1,
           after_chain: Fields = Fields()) -> list[bytes]:
    """The header, each record and the end mark."""
    out = [MAGIC + bytes([version, flags])]
    chain = hash64(out[0])
    for number, record in enumerate(records):
        body = record.fields.body
        front = record_front(record.kind, varint(number) + record.fields.head, len(body))
        chain = hash64(front, chain)
        out.append(front + body)
    end = varint(len(records)) + (chain % 2**32).to_bytes(4, "little") + after_chain.head
    return out + [record_front(0, end, len(after_chain.body)) + after_chain.body]


def stream(*records: Record, flags: int = 0, version: int = 1) -> bytes:
    return b"".join(pieces(*records, flags=flags, version=version))
