"""The page's "Stream header", "Records", "Blocks" and "Compact streams"."""

from .codes import Code
from .fields import Bytes, Truncated, Unsupported, WrongFormat, check, hash64, require
from .index import Index
from .parts import read_parts
from .symbols import Block

MAGIC = b"\x8aAVF"
CHECKSUMS, COMPACT, INDEXED = 1, 2, 4


def read_description(block: Block, size: int) -> bytes:
    head = block.head
    earlier = dict(block.slots)
    for _ in range(head.varint(0, 64)):
        slot = head.number()
        require(slot < 64, "slot", Unsupported)
        block.slots[slot] = Code(head.take(head.varint()), block.version)
    block.symbols_left = 16 * size + 256
    content = read_parts(block, size)
    require(not head.left(), "the head holds more")
    require(not block.body.left(), "the body holds more")
    if len(block.used_slots) > 1:
        block.seen.add("several codes in a block")
    for slot in block.used_slots & earlier.keys():
        block.seen.add("code reused" if earlier[slot] is block.slots[slot] else "slot redefined")
    return content


def read_compact(source: Bytes, header: bytes, seen: set[str]) -> bytes:
    start = source.at
    size, description_size = source.varint(), source.varint(0, 2**22)
    body_size = source.varint() if description_size else size
    checksum = source.take(4 if header[5] & CHECKSUMS else 0)
    description = Bytes(source.take(description_size))
    require(hash64(source.since(start), hash64(header)) % 2**32 == source.number(4), "head check")
    require(size <= 2**26 and (size > 0 or not description_size), "content size")
    content = source.take(body_size)
    if description_size:
        block = Block(description, Bytes(content), {}, seen, header[4], read_parts)
        content = read_description(block, size)
    require(checksum == check(content, len(checksum)), "content checksum")
    require(source.number() == 0, "closing byte")
    seen.add("compact stream" if description_size else "bare compact stream")
    return content


def read_records(source: Bytes, header: bytes, seen: set[str]) -> bytes:
    origin = source.at - len(header)
    index = Index(seen) if header[5] & INDEXED else None
    chain = hash64(header)
    slots: dict[int, Code] = {}
    content = bytearray()
    number = 0
    while True:
        start = source.at
        kind, head_size, body_size = source.number(), source.varint(), source.varint()
        require(check(source.since(start), 2) == source.take(2), "size check")
        require(1 <= head_size <= 2**22, "head size")
        head = Bytes(source.take(head_size))
        require(check(source.since(start), 4) == source.take(4), "head check")
        require(head.varint() == number, "record number")
        require(not (3 if index else 2) <= kind <= 127, "record kind", Unsupported)
        if kind == 0:
            require(head.number(4) == chain % 2**32, "chain")
            if index:
                stated = head.varint(), head.varint(), head.varint()
                require(stated == (len(content), index.root(), start - origin), "end mark")
            require(not head.left() and body_size == bool(index), "the end mark holds more")
            require(not index or source.at - start == source.number(), "closing byte")
            return bytes(content)
        chain = hash64(source.since(start), chain)
        body = Bytes(source.take(body_size))
        if kind == 1:
            require(not index or head.varint() == len(content), "content offset")
            size = head.varint(1, 2**26)
            checksum = head.take(8 if header[5] & CHECKSUMS else 0)
            earlier = dict(slots)
            made = read_description(Block(head, body, slots, seen, header[4], read_parts), size)
            require(checksum == check(made, len(checksum)), "content checksum")
            content += made
            if index:
                defined = [slot for slot in sorted(slots) if slots[slot] is not earlier.get(slot)]
                index.add_block(start - origin, size, defined)
        elif kind == 2 and index:
            index.read_page(start - origin, head)
            require(not head.left() and not body_size, "the page holds more")
        else:
            seen.add("optional record")
        number += 1


def read_stream(source: Bytes, seen: set[str]) -> bytes:
    start = source.at
    require(MAGIC.startswith(source.data[start:start + 4]), "magic", WrongFormat)
    source.take(4)
    version = source.number()
    require(version in (1, 2, 3), "version", Unsupported)
    flags = source.number()
    require(flags <= (1 if version == 1 else 5), "stream flags", Unsupported)
    seen.add("checksums" if flags & CHECKSUMS else "no checksums")
    content = (read_compact if flags & COMPACT else read_records)(source, source.since(start), seen)
    if not content:
        seen.add("empty stream")
    return content


def decode(data: bytes, seen: set[str]) -> bytes:
    source = Bytes(data, Truncated)
    content = read_stream(source, seen)
    while source.left():
        if source.data[source.at] == 0:
            source.take(1)
            continue
        seen.add("concatenated streams")
        content += read_stream(source, seen)
    return content
