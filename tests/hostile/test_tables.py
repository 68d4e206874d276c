"""Each way to break a part of docs/format-fields.md gets its own error, and its limits hold."""

from builder import block, constant, counted, sizes, stream, u8
from harness import ToolTest
from plain.fields import Corrupt, Unsupported
from table_builder import (column, copy, dictionary, integers, leads_part, lines, numbers, pooled,
                           table_of, table_part, utf16_part)
import test_errors
import test_limits

ZERO = integers([0], 0)
TEXT = column(0, b"") + lines(b"a")
ROW = table_of(1, TEXT)
DIGIT = {1: ["A"]}


def with_table(size, rows, *columns, version=2, **gaps):
    return stream(block(size, table_part(size, rows, *columns, **gaps)), version=version)


def with_leads(size, *tables, leads=((b"", 0),), order=ZERO, pool=b"", version=3):
    return stream(block(size, leads_part(size, tables, leads, order, pool)), version=version)


def with_utf16(size, sequences, order=0, version=3):
    return stream(block(size, utf16_part(size, order, sequences)), version=version)


class Errors(ToolTest):
    rejects = test_errors.Errors.rejects

    def test_reserved_values(self):
        self.rejects(Unsupported, [
            ("model 3", with_table(1, 1, TEXT, version=1)),
            ("kind of column 4", with_table(1, 1, column(4, b""))),
            ("form of list 2", with_table(1, 1, column(0, b"") + u8(2))),
            ("integer width 9", with_table(1, 1, dictionary(b"", [b"a"], integers([0], 9)))),
            ("model 9", with_leads(1, ROW, version=2)),
            ("model 11", with_utf16(2, b"a", version=2)),
            ("kind of column 4", with_table(1, 1, column(4, b""), version=3)),
            ("form of list 2", with_table(1, 1, column(0, b"") + u8(2), version=3)),
            ("kind of column 6", with_leads(1, table_of(1, column(6, b"")))),
            ("form of list 4", with_leads(1, table_of(1, column(0, b"") + u8(4)))),
            ("byte order 2", with_utf16(2, b"a", order=2)),
        ])

    def test_the_head(self):
        self.rejects(Corrupt, [
            *(("out of range", data) for data in [
                with_table(1, 0, TEXT),
                with_table(1, 2, TEXT),
                with_table(1, 1),
                with_table(1, 1, TEXT, TEXT),
                with_table(1025, 1, *[TEXT] * 1025),
                with_table(18, 1, column(0, b"x" * 17) + lines(b"a")),
                with_table(1, 1, column(0, b"") + lines(b"ab")),
                with_table(1, 1, dictionary(b"", [b"", b""], ZERO)),
                with_table(1, 1, numbers(b"", DIGIT, ZERO, [1], literals=[b""])),
                with_table(1, 1, numbers(b"", DIGIT, ZERO, [1], base=2)),
                with_table(1, 1, numbers(b"", DIGIT, ZERO, [1, 2])),
                with_table(1, 1, TEXT, gaps=[b""] * 3, places=[0] * 3),
            ]),
            ("not before it", with_table(1, 1, copy(b"", 0, [], ZERO))),
            ("not before it", with_table(2, 1, copy(b"", 1, [], ZERO), TEXT)),
            ("has none", with_table(2, 1, TEXT, numbers(b"", DIGIT, ZERO, [1], base=1))),
        ])

    def test_the_streams(self):
        huge = integers([2**64 - 1], 8)
        self.rejects(Corrupt, [
            *(("list of strings ends too soon", with_table(2, 1, column(0, b"") + strings))
              for strings in [u8(0) + counted(b""), u8(0) + counted(b"ab"),
                              u8(1) + integers([2]) + counted(b"a"), u8(1) + huge + counted(b"a")]),
            # The line feed lies in the next stream.
            ("ends too soon", with_table(2, 1, column(0, b"") + u8(0) + counted(b"a"), TEXT)),
            *(("index is beyond", data) for data in [
                with_table(1, 1, dictionary(b"", [], ZERO)),
                with_table(1, 1, dictionary(b"", [b"a"], integers([1]))),
                with_table(1, 1, dictionary(b"", [b"a"], huge)),
                with_table(2, 1, TEXT, copy(b"", 0, [], integers([1]))),
                with_table(1, 1, numbers(b"", DIGIT, integers([1]), [1])),
                with_table(1, 1, numbers(b"", DIGIT, huge, [1])),
                with_table(1, 1, numbers(b"", DIGIT, ZERO, [10])),
            ]),
            ("too few numbers", with_table(1, 1, numbers(b"", DIGIT, ZERO, []))),
            ("too many digits",
             with_table(1, 1, numbers(b"", DIGIT, ZERO, [1], origin=10**16 - 1))),
            ("too many digits", with_table(1, 1, numbers(b"", DIGIT, ZERO, [1], base=1))),
            ("pattern is too long", with_table(33, 1, numbers(b"", {1: ["A" * 33]}, ZERO, [1]))),
            ("gap lies beyond", with_table(2, 1, TEXT, gaps=[b"b"], places=[2])),
            ("longer than its part", with_table(1, 1, TEXT, gaps=[b"b"], places=[1])),
            ("longer than its part", with_table(1, 1, column(0, b"b") + lines(b"a"))),
            ("longer than its part",
             with_table(999, 9, dictionary(b"", [b"a" * 200], integers([0] * 9, 0)))),
            ("shorter than its part", with_table(2, 1, TEXT)),
        ])

    def test_leads(self):
        self.rejects(Corrupt, [
            *(("out of range", data) for data in [
                with_leads(1, ROW, pool=b"four"),
                with_leads(1),
                with_leads(1, ROW, ROW),
                with_leads(2000, *[ROW] * 1025),
                with_leads(2000, table_of(1, *[TEXT] * 1024), ROW),
                with_leads(1, ROW, leads=[]),
                with_leads(1, ROW, leads=[(b"", 0)] * 2),
                with_leads(5000, table_of(5000, dictionary(b"", [b"a"], ZERO)),
                           leads=[(b"", 0)] * 4097),
                with_leads(2, table_of(1, *[column(0, b"") + pooled(2)] * 2), pool=b"a\nb"),
                with_leads(1, table_of(1, column(3, b"") + sizes(0, 1 << 16))),
                # A base in another table.
                with_leads(2, ROW, table_of(1, numbers(b"", DIGIT, ZERO, [1], base=2,
                                                       kind_in_leads=3))),
            ]),
            # The line feed lies in the next list of the pool.
            ("ends too soon", with_leads(2, table_of(1, *[column(0, b"") + pooled(1)] * 2),
                                         pool=b"a\n")),
            ("table that does not exist", with_leads(1, ROW, leads=[(b"", 1)])),
            ("lead that does not exist", with_leads(1, ROW, order=integers([1]))),
            ("lead that does not exist", with_leads(1, ROW, order=integers([2**64 - 1], 8))),
            ("fewer rows than leads", with_leads(2, ROW, ROW)),
            ("index is beyond",
             with_leads(1, table_of(1, numbers(b"", DIGIT, ZERO, [16], kind_in_leads=4)))),
            ("longer than its part", with_leads(1, ROW, leads=[(b"b", 0)])),
            ("shorter than its part", with_leads(2, ROW)),
        ])

    def test_utf16(self):
        self.rejects(Corrupt, [
            ("out of range", with_utf16(2, b"abcd")),
            *(("does not fill its part", with_utf16(size, sequences)) for size, sequences in [
                (2, b""), (2, b"ab"), (2, b"\xc3"), (2, b"\xe2\x82"), (4, b"\xe2\x82\xac"),
                (32, b"a" * 15), (32, b"a" * 17), (30, b"a" * 16)]),
        ])


class Limits(ToolTest):
    decodes = test_limits.Limits.decodes
    is_over_limit = test_limits.Limits.is_over_limit

    def test_as_many_values_as_bytes(self):
        rows = 1024
        one_byte = numbers(b"", DIGIT, ZERO, [], literals=[b"x"], base=1024)
        self.decodes(with_table(1024 * rows, rows, *[one_byte] * 1024), 1024 * rows)

    def test_entries_count_as_memory(self):
        rows = 4 << 20
        empty_strings = u8(1) + ZERO + sizes(0)
        data = with_table(rows, rows, column(1, b"x") + sizes(rows) + empty_strings + ZERO)
        self.decodes(data, rows)
        self.is_over_limit(data, "--memory", "24M")

    def test_a_long_value_in_every_row_is_not_copied_first(self):
        size = 1 << 20
        value = u8(1) + integers([size], 3) + sizes(size) + u8(0) + constant(0)
        data = with_table(size, size, column(1, b"") + sizes(1) + value + ZERO)
        self.fails("-t", input=data, **test_limits.GUARDED, saying="longer than its part")

    def test_the_most_tables_with_the_most_rows(self):
        rows = 1024
        one_byte = table_of(rows, numbers(b"", DIGIT, ZERO, [], literals=[b"x"], kind_in_leads=4))
        data = with_leads(256 * rows, *[one_byte] * 256, leads=[(b"", t) for t in range(256)],
                          order=integers([*range(256)] * rows))
        self.decodes(data, 256 * rows)

    def test_the_entries_of_all_tables_count_as_memory(self):
        rows = 1 << 20
        table = table_of(rows, column(1, b"x") + sizes(rows) + u8(1) + ZERO + sizes(0) + ZERO)
        self.is_over_limit(with_leads(4 * rows, *[table] * 4), "--memory", "24M")

    def test_a_long_lead_before_every_row_is_not_copied_first(self):
        size = 1 << 20
        data = with_leads(size, table_of(size, dictionary(b"", [b""], ZERO)),
                          leads=[(b"x" * 255, 0)])
        self.fails("-t", input=data, **test_limits.GUARDED, saying="longer than its part")
