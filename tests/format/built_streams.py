"""Golden streams with the features that the tool writes rarely, only for large input, or never.

Each function returns a stream and its content.
"""

from builder import (Fields, Record, block, bytes_part, coded, constant, counted, matches_part,
                     nested, packed, sizes, stored, stream, u8, varint)
from built_arrays import branches, element_formats, lookup, records, scaled, sparse
from built_tables import leads, table, table_numbers, utf16
from code_builder import BitWriter, definition, encode, state_definition, zigzag
from contents import geometric, noise, waves
from framing import compact, indexed
from plain.codes import DIFFERENCES, HUFFMAN, POWERS, SQUARED, STOPS, Code

Built = tuple[bytes, bytes]


def coded_block(content: bytes, code: bytes) -> Record:
    return block(content, bytes_part(len(content), coded(0, code, content)), [(0, code)])


def slots() -> Built:
    """Two codes; both again, after an optional record; then slot 0 redefined."""
    first = definition([9, 4, 2, 1])
    second = definition([2, 3, 3, 1], first=48, bits=5, flags=HUFFMAN | SQUARED | DIFFERENCES)
    letters, digits = geometric(80, 0.5, symbols=4), geometric(80, 0.3, first=48, symbols=4)
    both = bytes_part(80, coded(0, first, letters)) + bytes_part(80, coded(63, second, digits))
    return stream(
        block(letters + digits, both, [(0, first), (63, second)]),
        Record(200, Fields(b"unknown head", b"unknown body")),
        block(letters + digits, both),
        coded_block(digits, definition([1, 1, 5, 5], first=48, bits=6)),
        flags=1,
    ), (letters + digits) * 2 + digits


def concatenated() -> Built:
    one = block(b"one ", bytes_part(4, stored(b"one ")))
    two = block(b"two", bytes_part(3, stored(b"two")))
    return stream(one, flags=1) + stream() + stream(two, flags=1), b"one two"


def index() -> Built:
    """Two pages under a root. The second needs a code from the first, then replaces it."""
    first, second = definition([9, 4, 2, 1]), definition([1, 1, 5, 5], bits=6)
    letters = geometric(40, 0.5, symbols=4)
    again = block(letters, bytes_part(40, coded(0, first, letters)))
    return indexed(coded_block(letters, first), again, 0, Record(200, Fields(b"?", b"?")), again,
                   coded_block(letters, second), 0, 1), letters * 4


def framings_concatenated() -> Built:
    one = block(b"one ", bytes_part(4, stored(b"one ")))
    dots = compact(b"...", sizes(0) + bytes_part(3, constant(ord("."))))
    return (compact(b"bare ") + indexed(one, 0) + compact(b"") + dots + stream(one, flags=1)
            + indexed(one, 0)), b"bare one ...one one "


def forms() -> Built:
    """Slices of each kind in one stream, then runs, some of them long."""
    code = definition([5, 3, 1])
    letters = geometric(30, 0.5, symbols=3)
    content = letters + b"-" * 30 + noise(7) + b"..x" + b"." * 300 + b"yz" + b"." * 95
    sliced = u8(0) + sizes(67) + u8(1) + sizes(30)
    sliced += coded(0, code, letters) + constant(ord("-")) + stored(noise(7))
    runs = u8(0) + sizes(400) + u8(2, ord(".")) + counted(bytes([2, 255, 45, 0])) + counted(b"xyz")
    return stream(block(content, sliced + runs, [(0, code)]), flags=1), content


def matches(has_differences: bool = False) -> Built:
    """Each kind of offset and of length, and a match that begins in the part before."""
    content = bytearray(noise(20))
    literals, tokens, classes = bytearray(), bytearray(), bytearray()
    extensions = bytearray(), bytearray()
    bits = BitWriter()
    recent = [1, 4, 8]

    def add_literals(fresh: bytes) -> None:
        for byte in fresh:
            literals.append((byte - content[-recent[0]]) % 256 if has_differences else byte)
            content.append(byte)

    for count, length, offset in [(0, 5, 8), (1, 2, 4), (2, 16, 1), (3, 17, 1), (260, 40, 300),
                                  (9, 700, 19), (0, 272, 1000), (1, 3, 19), (0, 9, 300)]:
        add_literals(noise(count, seed=length))
        for _ in range(length):
            content.append(content[-offset])
        k = recent.index(offset) if offset in recent else 3
        recent.pop(min(k, 2))
        recent.insert(0, offset)
        tokens.append(k << 6 | min(count, 3) << 4 | min(length - 2, 15))
        for out, more in zip(extensions, (count - 3, length - 17)):
            if more >= 0:
                out += bytes([more]) if more < 255 else b"\xff" + varint(more - 255)
        if k == 3:
            high, low = divmod(offset + 7, 8)
            size = high.bit_length() - 1
            classes.append(8 * size + low)
            bits.field(high - (1 << size), size)
    add_literals(b"end")
    part = matches_part(len(content) - 20, bytes(literals), bytes(tokens), bytes(extensions[0]),
                        bytes(extensions[1]), bytes(classes), bits.finish(),
                        model=10 if has_differences else 1)
    parts = bytes_part(20, stored(noise(20))) + part
    version = 3 if has_differences else 1
    return stream(block(bytes(content), parts), flags=1, version=version), bytes(content)


def differences() -> Built:
    return matches(has_differences=True)


def filters() -> Built:
    """Width 1 without differences, a part shorter than an element, and two strides."""
    content = noise(5) + bytes(v >> 1 | (v & 1) << 7 for v in noise(5)) + b"odd"
    parts = Fields()
    for transform in 0, 1:
        parts += u8(2) + sizes(5) + u8(1, transform, 0) + stored(noise(5))
    parts += u8(2) + sizes(3) + u8(4, 0) + Fields(body=b"odd")
    for width, stride, second in (1, 3, 21), (2, 2, 2), (4, 1, 10):
        samples = waves(45, width, stride)
        values = [int.from_bytes(samples[i:i + width], "little")
                  for i in range(0, len(samples), width)]
        for lag in second, stride:
            values = [v - before for v, before in zip(values, [0] * lag + values)]
        half = 1 << 8 * width - 1
        elements = b"".join(zigzag((v + half) % (2 * half) - half).to_bytes(width, "little")
                            for v in values)
        parts += u8(2) + sizes(len(samples)) + u8(width, 2) + sizes(stride, second)
        for plane in range(width):
            parts += u8(0) + stored(elements[plane::width])
        content += samples
    return stream(block(content, parts), flags=1), content


def raw_bits() -> Built:
    """Each count of raw bits; the first slice has a whole group and a ragged one."""
    blocks, content = [], b""
    for r in range(1, 7):
        symbols = bytes(v % (3 << r) for v in noise(277 if r == 1 else 21 + r, seed=r))
        blocks.append(coded_block(symbols, definition([1, 1, 1], first=0, raw_bits=r)))
        content += symbols
    return stream(*blocks, flags=1), content


def odd_trees() -> Built:
    """Stops with spare codewords, splits far from proportional, and the largest weights."""
    content = geometric(300, 0.3, symbols=6)
    stopping = definition([6, 5, 4, 3, 2, 1], bits=5, flags=HUFFMAN | STOPS,
                          splitter=lambda s, d, p: p if d > 9 + s else 0)
    lopsided = definition([1] * 6, bits=4, splitter=lambda s, d, p: d - 1 if s % 2 else 1)
    heavy = definition([2**40, 2**40, 2**39, 2**40 - 1, 1, 1], flags=HUFFMAN)
    blocks = [coded_block(content[i * 100:][:100], code)
              for i, code in enumerate([stopping, lopsided, heavy])]
    return stream(*blocks, flags=1), content


def states() -> Built:
    """Three states with all their trees, with few, and with few and stored splits; an even code."""
    content = geometric(400, 0.3, symbols=7)
    levels = [[40, 9, 5, 3, 2, 1, 1], [3, 30, 3, 3, 3, 3, 3], [1, 2, 3, 4, 5, 6, 7]]
    next_states = [[0, 1, 1, 2, 2, 0, 1], [0, 2, 1, 1, 1, 0, 0], [1, 2, 0, 0, 2, 2, 2]]
    codes = [
        state_definition(levels, next_states),
        state_definition(levels, next_states, most_need=4, least_weight=20, flags=HUFFMAN),
        state_definition(levels, next_states, most_need=3, least_weight=99, flags=STOPS,
                         splitter=lambda s, d, p: 0 if s == 0 and d < 20 else p),
        definition([5, 5, 5, 4, 3, 2, 2], bits=4, flags=HUFFMAN | POWERS),
    ]
    blocks = [coded_block(content[i * 100:][:100], code) for i, code in enumerate(codes)]
    return stream(*blocks, flags=1, version=2), content


def slack() -> Built:
    """All that a decoder has to ignore, and a varint that is longer than it need be."""
    code = definition([2, 1], bits=7, flags=STOPS) + b"\xff"
    parts = bytes_part(4, packed(0, 7, encode(Code(code), b"abba") + [127, 5]))
    parts += Fields(b"\0\x84\x80\0") + u8(2, ord(".")) + counted(b"\1") + counted(b"xyz")
    parts += matches_part(4, b"", b"\xc2", b"\1", b"\2", b"\7\x10", b"\xff\xff")
    content = b"abba.x..abba"
    return stream(block(content, parts, [(0, definition([1, 2])), (0, code)]), flags=1), content


def nesting() -> Built:
    """Differences whose plane is a constant part and then a match that reaches back into it."""
    plane = nested(bytes_part(3, constant(2)), matches_part(6, b"\4", b"\x53"))
    parts = u8(2) + sizes(9) + u8(1, 2) + sizes(1, 0) + plane
    content = bytes([1, 2, 3, 5, 6, 7, 8, 10, 11])
    return stream(block(content, parts), flags=1, version=2), content


BUILT = {"built-" + make.__name__.replace("_", "-"): make
         for make in (slots, concatenated, index, framings_concatenated,
                      forms, matches, differences, filters, raw_bits, odd_trees, states, slack,
                      nesting, table, table_numbers, leads, utf16,
                      element_formats, records, scaled, lookup, sparse, branches)}
