"""Writes dictionaries and frames after docs/format-dictionaries.md, sound or not."""

from builder import varint
from code_builder import BitWriter, encode, finish_definition
from framing import compact
from plain.codes import HUFFMAN, STATES
from plain.fields import hash64
from plain_items import (CHECKED, DISTANCE, ESCAPE, LENGTH, MAGIC, PHRASE, UNCHECKED, head_check,
                         lanes_for, trees_of)

PHRASES = [bytes([b]) for b in range(256)] + [b"item ", b"", bytes(range(255)), b"0123456789" * 4]
SYMBOLS = [(PHRASE, 8), (PHRASE, 0), (DISTANCE, 16), (PHRASE, 0), (LENGTH, 16), (PHRASE, 1)]
BYTE, ITEM, FAR, EMPTY, COPY, LONG = range(6)
# For each state, the level and the next state of each symbol.
LAST = {BYTE: (9, 1), ITEM: (1, 0), FAR: (2, 1), EMPTY: (1, 1), COPY: (2, 1), LONG: (1, 1),
        ESCAPE: (1, 0)}
FIRST = {ITEM: (200, 0), ESCAPE: (1, 1)}


def code_of(states, raw_bits=0, splitter=None):
    out = BitWriter()
    out.field(len(states) - 1, 6)
    out.field(0, 7)
    out.golomb(0, 8)
    for state in states:
        out.field(len(state) - 1, 8)
        out.field(0, 5)
        for before, symbol in zip([-1, *state], state):
            for number in symbol - before - 1, 0, state[symbol][0] - 1:
                out.golomb(number, 0)
    for_symbol, last = [0] * 256, 0
    for symbol, (_, to) in (letter for state in states for letter in state.items()):
        out.field(to == for_symbol[symbol], 1)
        if to != for_symbol[symbol] and last != for_symbol[symbol]:
            out.field(to == last, 1)
        if to not in (for_symbol[symbol], last):
            out.field(to, (len(states) - 1).bit_length())
        for_symbol[symbol] = last = to
    return finish_definition(out, 8, raw_bits, HUFFMAN | STATES, splitter, True)


def columns_of(phrases):
    return bytes(map(len, phrases)) + b"".join(phrases)


def dictionary(symbols=SYMBOLS, code=code_of([FIRST, LAST]), count=len(PHRASES),
               packed=compact(columns_of(PHRASES), flags=0), solver=0, version=3):
    fields = varint(solver, *[0] * 7, count) + bytes([len(symbols)])
    fields += bytes(32 * kind + r for kind, r in symbols) + varint(len(code)) + code + packed
    saved = MAGIC + bytes([version]) + len(fields).to_bytes(4, "little") + fields
    return saved + hash64(saved).to_bytes(8, "little")


def frame(loaded, size, codewords, raw, content=None, sizes=None):
    """It has a checksum if `content` is given."""
    head = (UNCHECKED if content is None else CHECKED) + (loaded.hash % 2**32).to_bytes(4, "little")
    head += sizes or varint(size, len(codewords), len(raw))
    checksum = b"" if content is None else hash64(content, loaded.hash).to_bytes(8, "little")[:4]
    return head + bytes([head_check(head)]) + checksum + codewords + raw


def body_of(loaded, tokens):
    """The codewords and the raw bytes of symbols, which may be paired with their raw bits."""
    pairs = [token if isinstance(token, tuple) else (token, 0) for token in tokens]
    bits = BitWriter()
    for symbol, raw in pairs:
        bits.field(raw, 0 if symbol == ESCAPE else loaded.symbols[symbol][1])
    codewords = encode(loaded.code, [symbol for symbol, _ in pairs])
    types = [0]
    for c in codewords:
        types.append(loaded.code.word(types[-1], c, set())[1])
    lanes = lanes_for(len(codewords))
    starts = [types[lane * (len(codewords) // lanes)] for lane in range(1, lanes)]
    return bytes(codewords), bytes(map(trees_of(loaded.code).index, starts)) + bits.finish()
