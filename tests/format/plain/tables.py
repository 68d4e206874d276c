"""docs/format-fields.md: text in fields, and after leads."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from .fields import Bytes, Unsupported, require, unzigzag
from .symbols import Block, read_stream

TEXT, DICTIONARY, COPY, NUMBERS = range(4)
NOTATIONS = {3: "d", 4: "x", 5: "X"}


def read_integers(block: Block, m: int) -> list[int]:
    if m == 0:
        return []
    w = block.head.number()
    require(w <= 8, "integer width", Unsupported)
    block.seen.add(f"integers of {w if w < 2 else 'several'} bytes")
    symbols = Bytes(read_stream(block, m * w))
    return [symbols.number(w) for _ in range(m)]


@dataclass
class Part:
    block: Block
    n: int
    pool: Bytes | None = None  # Only leads have one.
    columns: int = 0
    values: int = 0


def read_list(part: Part, m: int) -> list[bytes]:
    if m == 0:
        return []
    block = part.block
    form = block.head.number()
    require(form <= (3 if part.pool else 1), "form of list", Unsupported)
    block.seen.add(f"list of form {form}")
    sizes = read_integers(block, m if form % 2 else 0)
    if part.pool and form >= 2:
        symbols = Bytes(part.pool.take(block.head.varint()))
    else:
        symbols = Bytes(read_stream(block, block.head.varint(0, part.n + m)))
    if form % 2:
        return [symbols.take(size) for size in sizes]
    lines = symbols.data.split(b"\n")
    require(len(lines) > m, "too few lines")
    return lines[:m]


@dataclass
class Column:
    kind: int
    suffix: bytes
    literals: list[bytes] = field(default_factory=list)
    patterns: list[list[bytes]] = field(default_factory=list)
    indexes: list[int] = field(default_factory=list)
    source: int | None = None
    origin: int = 0
    stored: Iterator[int] = iter(())


def read_column(part: Part, place: int, rows: int, columns: int) -> Column:
    block, head = part.block, part.block.head
    kind = head.number()
    require(kind <= (5 if part.pool else 3), "kind of column", Unsupported)
    block.seen.add(f"column of kind {kind}")
    column = Column(kind, head.take(head.varint(0, 16)))
    if kind == TEXT:
        column.literals, column.indexes = read_list(part, rows), list(range(rows))
        return column
    counts, stored_count = [head.varint(0, rows)], 0
    if kind == COPY:
        column.source = head.varint(0, place - 1)
    if kind >= NUMBERS:
        lengths = head.varint(0, 0xffff) if part.pool else 0xffff
        counts += [head.varint() if lengths >> k & 1 else 0 for k in range(16)]
        require(sum(counts) <= rows, "too many entries")
        if base := head.varint(0, columns):
            column.source = base - 1
        block.seen.add("no base" if base == 0 else "earlier base" if base <= place
                       else "own base" if base == place + 1 else "later base")
        column.origin, stored_count = head.varint(), head.varint(0, rows)
    entries = iter(read_list(part, sum(counts)))
    column.literals, *column.patterns = [[next(entries) for _ in range(count)] for count in counts]
    require(all(len(one) <= 32 for some in column.patterns for one in some), "a long pattern")
    column.indexes = read_integers(block, rows)
    column.stored = iter(read_integers(block, stored_count))
    return column


def next_number(column: Column, has_literal: bool, latest: list[int]) -> int:
    s = 0 if has_literal else next(column.stored, -1)
    require(s >= 0, "too few numbers")
    number = column.origin + s if column.source is None else latest[column.source] + unzigzag(s)
    require(column.kind > NUMBERS or number % 2**64 < 10**16, "too many digits")
    return number % 2**64


def filled(pattern: bytes, digits: str) -> bytes:
    return bytes(ord(digits.zfill(16)[31 - v]) if 16 <= v < 32 else v for v in pattern)


def make_row(columns: list[Column], row: int, latest: list[int], seen: set[str]) -> bytes:
    values: list[bytes] = []
    for place, column in enumerate(columns):
        i = column.indexes[row]
        rank = i - len(column.literals)
        if column.kind >= NUMBERS:
            latest[place] = next_number(column, rank < 0, latest)
        if rank < 0:
            if column.kind >= COPY:
                seen.add(f"literal in kind {column.kind}")
            values.append(column.literals[i])
        elif column.kind >= NUMBERS:
            digits = format(latest[place], NOTATIONS[column.kind])
            patterns = column.patterns[len(digits) - 1]
            require(rank < len(patterns), "no such pattern")
            values.append(filled(patterns[rank], digits))
        else:
            require(column.kind == COPY and rank == 0, "no such literal")
            values.append(values[column.source or 0])
    return b"".join(value + column.suffix for value, column in zip(values, columns))


def read_table(part: Part) -> tuple[int, Iterator[bytes]]:
    """The number of rows, and the rows."""
    rows, count = part.block.head.varint(1), part.block.head.varint(1)
    part.columns += count
    part.values += rows * count
    require(part.columns <= 1024 and part.values <= part.n, "too many columns or values")
    columns = [read_column(part, place, rows, count) for place in range(count)]
    require(all(columns[column.source].kind >= NUMBERS for column in columns
                if column.kind >= NUMBERS and column.source is not None), "a base without numbers")
    latest = [column.origin for column in columns]
    return rows, (make_row(columns, row, latest, part.block.seen) for row in range(rows))


def append_exactly(content: bytearray, n: int, pieces: Iterator[bytes]) -> None:
    end = len(content) + n
    for piece in pieces:
        content += piece
        require(len(content) <= end, "the text is too long")
    require(len(content) == end, "the text does not fill the part")


def read_fields(block: Block, n: int, content: bytearray) -> None:
    part = Part(block, n)
    count, rows = read_table(part)
    gaps = read_list(part, block.head.varint(0, count + 1))
    before = [b""] * (count + 1)
    row = 0
    for gap, place in zip(gaps, read_integers(block, len(gaps))):
        block.seen.add("gap")
        row += place
        require(row <= count, "a gap beyond the table")
        before[row] += gap
    append_exactly(content, n, (gap + next(rows, b"") for gap in before))


def read_leads(block: Block, n: int, content: bytearray) -> None:
    part = Part(block, n, Bytes(read_stream(block, block.head.varint(0, 3 * n))))
    counts, tables = zip(*[read_table(part) for _ in range(block.head.varint(1, 1024))])
    leads = read_list(part, block.head.varint(1, min(4096, sum(counts))))
    targets = read_integers(block, len(leads))
    require(max(targets) < len(tables), "no such table")
    order = read_integers(block, sum(counts))
    require(max(order) < len(leads), "no such lead")
    require(Counter(targets[lead] for lead in order) == dict(enumerate(counts)), "too few rows")
    append_exactly(content, n, (leads[lead] + next(tables[targets[lead]]) for lead in order))
