"""Writes the parts of docs/format-fields.md field by field, sound or not."""

from collections.abc import Mapping, Sequence

from builder import Fields, counted, sizes, stored, u8


def integers(values: Sequence[int], width: int = 1) -> Fields:
    if not values:
        return Fields()
    symbols = b"".join(value.to_bytes(width, "little") for value in values)
    return u8(width) + (u8(0) + stored(symbols) if symbols else Fields())


def lines(*strings: bytes) -> Fields:
    return u8(0) + counted(b"\n".join(strings) + b"\n") if strings else Fields()


def sized(*strings: bytes) -> Fields:
    return u8(1) + integers([len(string) for string in strings]) + counted(b"".join(strings))


def pattern(text: str) -> bytes:
    """The capitals A to P stand for the holes, from the units up."""
    return bytes(ord(c) - ord("A") + 16 if "A" <= c <= "P" else ord(c) for c in text)


def column(kind: int, suffix: bytes) -> Fields:
    return u8(kind) + sizes(len(suffix)) + Fields(suffix)


def dictionary(suffix: bytes, literals: Sequence[bytes], indexes: Fields) -> Fields:
    return column(1, suffix) + sizes(len(literals)) + lines(*literals) + indexes


def copy(suffix: bytes, source: int, literals: Sequence[bytes], indexes: Fields) -> Fields:
    return column(2, suffix) + sizes(len(literals), source) + lines(*literals) + indexes


def numbers(suffix: bytes, patterns: Mapping[int, Sequence[str]], indexes: Fields,
            values: Sequence[int], base: int = 0, origin: int = 0,
            literals: Sequence[bytes] = (), width: int = 1,
            kind_in_leads: int | None = None) -> Fields:
    """`patterns` are by the number of digits."""
    by_digits = [patterns.get(digits, ()) for digits in range(1, 17)]
    counts = [len(some) for some in by_digits]
    if kind_in_leads:
        counts = [sum(1 << digits - 1 for digits in patterns), *filter(None, counts)]
    return (column(kind_in_leads or 3, suffix) + sizes(len(literals), *counts)
            + sizes(base, origin, len(values))
            + lines(*literals, *(pattern(text) for some in by_digits for text in some))
            + indexes + integers(values, width))


def pooled(size: int, string_sizes: Sequence[int] = ()) -> Fields:
    return u8(3 if string_sizes else 2) + integers(string_sizes) + sizes(size)


def table_of(rows: int, *columns: Fields) -> Fields:
    return sum(columns, sizes(rows, len(columns)))


def table_part(size: int, rows: int, *columns: Fields, gaps: Sequence[bytes] = (),
               places: Sequence[int] = ()) -> Fields:
    return (u8(3) + sizes(size) + table_of(rows, *columns)
            + sizes(len(gaps)) + (sized(*gaps) if gaps else Fields()) + integers(places))


def leads_part(size: int, tables: Sequence[Fields], leads: Sequence[tuple[bytes, int]],
               order: Fields, pool: bytes = b"") -> Fields:
    """Each lead is given with its table."""
    return (sum(tables, u8(9) + sizes(size) + counted(pool) + sizes(len(tables)))
            + sizes(len(leads)) + sized(*(text for text, _ in leads))
            + integers([table for _, table in leads]) + order)


def utf16_part(size: int, order: int, sequences: bytes, rest: bytes = b"") -> Fields:
    return u8(11) + sizes(size) + u8(order) + counted(sequences) + Fields(body=rest)
