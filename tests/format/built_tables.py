"""Golden streams of text. Each function returns a stream and its content."""

from builder import block, stream
from table_builder import (column, copy, dictionary, integers, leads_part, lines, numbers, pooled,
                           sized, table_of, table_part, utf16_part)


def table() -> tuple[bytes, bytes]:
    """Every kind of column but numbers, and gaps before, among and after the rows."""
    content = (b"name;kind\n"
               b"ash;tree;ash;-\n"
               b";bush;none;a\nb\n"
               b"#\n#\n"
               b"elm;tree;elm;\n"
               b"oak")
    part = table_part(
        len(content), 3,
        column(0, b";") + lines(b"ash", b"", b"elm"),
        dictionary(b";", [b"bush", b"tree"], integers([1, 0, 1], 2)),
        copy(b";", 0, [b"none"], integers([1, 0, 1])),
        column(0, b"\n") + sized(b"-", b"a\nb", b""),
        gaps=[b"name;kind\n", b"#\n", b"#\n", b"oak"], places=[0, 2, 0, 1])
    return stream(block(content, part), flags=1, version=2), content


def table_numbers() -> tuple[bytes, bytes]:
    """Intervals that begin where the last ended, a counter, and numbers from 0 to the largest."""
    content = (b"90-95 #08 -12.25\n"
               b"95-? #09 0\n"
               b"94-104 #10 9999999999999999e-3 and 16 bytes\n"
               b"104-104 #11 12.5\n")
    first = integers([0] * 4, 0)
    part = table_part(
        len(content), 4,
        numbers(b"-", {2: ["BA"], 3: ["CBA"]}, first, [0, 0, 1, 0], base=2),
        numbers(b" #", {2: ["BA"], 3: ["CBA"]}, integers([1, 0, 1, 1]), [10, 20, 0], base=1,
                origin=90, literals=[b"?"]),
        numbers(b" ", {1: ["BA"], 2: ["BA"]}, first, [0, 2, 2, 2], base=3, origin=8),
        numbers(b"\n", {1: ["A"], 4: ["DC.B", "-DC.BA"], 16: ["PONMLKJIHGFEDCBAe-3 and 16 bytes"]},
                integers([1, 0, 0, 0]), [1225, 0, 10**16 - 1, 1250], width=7))
    return stream(block(content, part), flags=1, version=2), content


def leads() -> tuple[bytes, bytes]:
    """Two leads of one table, an empty lead, both forms in the pool, and all kinds of digits."""
    content = (b'{"t":9,"at":0xfe U+00FF ash},'
               b'{"t":10},'
               b'{"t":12,"at":0xffffffffffffffff U+0100 elm}\n')
    first = integers([0, 0], 0)
    part = leads_part(
        len(content),
        [table_of(3, numbers(b"", {1: ["A"], 2: ["BA"]}, integers([0] * 3, 0), [0, 2, 4], base=1,
                             origin=9, kind_in_leads=3)),
         table_of(2, numbers(b" U+", {2: ["0xBA"], 16: ["0xPONMLKJIHGFEDCBA"]}, first,
                             [0xfe, 2**64 - 1], width=8, kind_in_leads=4),
                  numbers(b" ", {2: ["DCBA"], 3: ["DCBA"]}, first, [0, 1], origin=255,
                          kind_in_leads=5),
                  column(0, b"") + pooled(8)),
         table_of(1, column(0, b"") + pooled(2, [2]))],
        [(b'{"t":', 0), (b',"at":', 1), (b'},{"t":', 0), (b"", 2)],
        integers([0, 1, 2, 2, 1, 3]), pool=b"ash\nelm\n}\nunused")
    return stream(block(content, part), flags=1, version=3), content


def utf16() -> tuple[bytes, bytes]:
    """Both orders, each length of sequence, a pair of surrogates and a last odd byte."""
    text = "Sixteen or more letters: \xe9 \u20ac \ud83d\ude00"
    little, big, sequences = (text.encode(name, "surrogatepass")
                              for name in ("utf-16-le", "utf-16-be", "utf-8"))
    parts = (utf16_part(len(little), 0, sequences) + utf16_part(len(big) + 1, 1, sequences, b"!"))
    content = little + big + b"!"
    return stream(block(content, parts), flags=1, version=3), content
