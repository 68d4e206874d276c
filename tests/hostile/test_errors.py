"""Each way to break the format, with valid checks, gets its own kind of error from the tool.

The plain decoder has to agree, so the page says what the tool does.
"""

from pathlib import Path

from builder import (Fields, Record, block, bytes_part, constant, counted, matches_part, nested,
                     packed, pieces, record_front, sizes, stored, stream, u8)
from code_builder import BitWriter, definition
from framing import compact, indexed
from harness import ToolTest
from plain.codes import DIFFERENCES, SQUARED
from plain.fields import Corrupt, Truncated, Unsupported, WrongFormat
from plain.streams import decode

CODE = definition([2, 1])
ONE = bytes_part(1, constant(0))
HEADER = pieces()[0]
SIGNS = {WrongFormat: "not an aivfz stream|trailing garbage", Unsupported: "unsupported",
         Corrupt: "corrupt", Truncated: "truncated"}


def with_parts(size, parts):
    return stream(block(size, parts, [(0, CODE)]))


def with_code(code):
    return stream(block(1, ONE, [(0, code)]))


def with_matches(size, *streams, **named):
    return with_parts(size, matches_part(size, *streams, **named))


def with_runs(size, lengths, others):
    return with_parts(size, u8(0) + sizes(size) + u8(2, 0) + lengths + others)


def with_filter(fields):
    return with_parts(1, u8(2, 1) + fields + u8(0) + constant(0))


def two_symbols(*numbers, flags=0):
    """A definition whose levels are written as these golomb(0) fields."""
    out = BitWriter()
    for number in numbers:
        out.golomb(number, 0)
    bits = int.from_bytes(out.finish(), "little") << 5
    return bytes([8, flags, 1]) + bits.to_bytes(32, "little")


def letter_blocks(letters):
    return pieces(*(block(bytes([v]), bytes_part(1, constant(v))) for v in letters), flags=1)


class Errors(ToolTest):
    def rejects(self, kind, cases):
        """`cases` pairs a cause with a stream. One run takes them all, since runs are slow."""
        names = [f"{number}.aivf" for number in range(len(cases))]
        for name, (_, data) in zip(names, cases):
            Path(name).write_bytes(data)
        said = self.run_tool("-d", *names, status=1).stderr.decode().splitlines()
        for name, (cause, data) in zip(names, cases):
            with self.subTest(cause, file=name):
                self.assertRaises(kind, decode, data, set())
                (line,) = [line for line in said if line.startswith(f"aivfz: {name}: ")]
                self.assertRegex(line, cause)
                for other, sign in SIGNS.items():
                    (self.assertRegex if other is kind else self.assertNotRegex)(line, sign)
        self.assert_files("a", *names)

    def test_compact_streams(self):
        one = sizes(0) + ONE
        self.assertEqual(decode(compact(b"\0", one), set()), b"\0")
        self.rejects(Corrupt, [
            ("last byte", compact(b"a")[:-1] + b"\1"),
            ("content fails", compact(b"a", one)),
            ("out of range", compact(b"\0", one, size=2**26 + 1)),
            ("empty stream", compact(b"", one)),
            ("empty stream", compact(b"a", size=0)),
            ("longer than its parts", compact(b"\0", one + Fields(body=b"?"))),
        ])

    def test_indexed_streams(self):
        one = block(b"\0", ONE, [(0, CODE)])

        def altered(kind, change):
            return indexed(one, 0, alter=lambda k, fields: change(fields) if k == kind else fields)

        self.assertEqual(decode(indexed(*[one] * 128, 0, one, 0, 1, 2), set()), bytes(129))
        self.rejects(Corrupt, [
            ("does not begin where", altered(1, lambda fields: b"\1" + fields[1:])),
            ("does not describe the blocks", altered(2, lambda fields: b"\0\1" + fields[2:])),
            ("too deep", altered(2, lambda fields: b"\x09" + fields[1:])),
            ("page is too long", altered(2, lambda fields: fields + b"\0")),
            ("slot out of order", altered(2, lambda fields: fields[:-2] + b"\x40\0")),
            ("page is missing", indexed(*[one] * 129)),
            ("does not describe the stream", altered(0, lambda fields: fields[:-1] + b"\0")),
            ("does not describe the stream", indexed(one, 0, one)),
            ("does not describe the stream", indexed(one, 0, one, 0)),
            ("does not describe the stream", indexed()),
            ("last byte", indexed(one, 0)[:-1] + b"\0"),
        ])

    def test_framings_that_a_version_lacks(self):
        self.rejects(Unsupported, [
            ("stream flags 4", stream(flags=4)),
            ("stream flags 6", stream(flags=6, version=2)),
            ("record kind 2", stream(Record(2, Fields()), version=2)),
        ])

    def test_the_streams_that_the_cases_alter_are_sound(self):
        for data in (with_code(CODE), with_code(two_symbols(254, 1, 0, 0)),
                     with_matches(3, b"a", b"\x10"), with_runs(2, counted(b"\1"), counted(b"x")),
                     with_filter(u8(1, 2, 1, 0)), b"".join(letter_blocks(b"abc"))):
            self.assertEqual(self.succeeds("-d", input=data), decode(data, set()))

    def test_wrong_format(self):
        self.rejects(WrongFormat, [
            ("not an aivfz stream; if", b"x"),
            ("not an aivfz stream; if", b"\x8aAVC\1\0\0\0\0"),
            ("gzip", b"\x1f\x8b\x08" + bytes(20)),
            ("trailing garbage", stream() + b"\1"),
            ("trailing garbage", stream() + bytes(512) + b"garbage"),
        ])

    def test_every_reserved_value_is_unsupported(self):
        reserved = [
            ("version", [0, *range(4, 256)], lambda v: b"".join(pieces(version=v))),
            ("stream flags", range(2, 256), lambda v: stream(flags=v)),
            ("record kind", range(2, 128), lambda v: stream(Record(v, Fields()))),
            ("slot", range(64, 256), lambda v: stream(block(1, ONE, [(v, CODE)]))),
            ("model", range(3, 256), lambda v: with_parts(1, u8(v, 1))),
            ("width", {*range(256)} - {1, 2, 4, 8}, lambda v: with_filter(u8(v, 0))),
            ("transform", range(3, 256), lambda v: with_filter(u8(1, v))),
            ("symbol stream", range(3, 256), lambda v: with_parts(1, u8(0, 1, v))),
            ("slice", range(64, 254), lambda v: with_parts(1, bytes_part(1, u8(v)))),
            ("length", [0, 1, 2, 3, 13, 14, 15], lambda v: with_code(definition([2, 1], bits=v))),
            ("raw bit count", range(7, 16), lambda v: with_code(definition([2, 1], raw_bits=v))),
            ("code flags", range(32, 256), lambda v: with_code(definition([2, 1], flags=v))),
        ]
        for feature, values, make in reserved:
            self.rejects(Unsupported, [(f"{feature} {v};", make(v)) for v in values])
            for path in Path().glob("*.aivf"):
                path.unlink()

    def test_the_limits_of_nesting(self):
        def nest(depth, size=1):
            if depth == 0:
                return bytes_part(size, constant(0))
            return u8(2) + sizes(size) + u8(1, 0) + nested(nest(depth - 1, size))

        def fan_out(depth):
            inner = nested(fan_out(depth - 1)) if depth else u8(0) + constant(0)
            return u8(1) + sizes(1000) + (sizes(1000) + inner) * 5 + sizes(0)

        self.assertEqual(self.succeeds("-d", input=stream(block(1, nest(4)), version=2)), b"\0")
        self.rejects(Corrupt, [
            ("nested too deeply", stream(block(1, nest(5)), version=2)),
            ("too many symbols", stream(block(1000, fan_out(2)), version=2)),
        ])

    def test_corrupt_records(self):
        self.rejects(Corrupt, [
            ("out of range", HEADER + record_front(1, b"", 0)),
            ("out of range", HEADER + record_front(1, b"", 0, head_size=2**22 + 1)),
            ("damaged", HEADER + b"\1" + b"\x80" * 30),
            ("end mark is too long", b"".join(pieces(after_chain=u8(0)))),
            ("end mark is too long", b"".join(pieces(after_chain=Fields(body=b"x")))),
            ("past the end", HEADER + record_front(0, b"\0abc", 0)),
            ("out of range", stream(block(0, Fields()))),
            ("out of range", stream(block(2**26 + 1, bytes_part(2**26 + 1, constant(0))))),
            ("out of range", stream(block(1, ONE, [(0, CODE)] * 65))),
            ("content fails its checksum", stream(block(b"x", ONE), flags=1)),
        ])

    def test_corrupt_parts(self):
        self.rejects(Corrupt, [
            ("past the end", with_parts(2, ONE)),
            ("number is too long", with_parts(1, u8(0, *[0x81] * 9, 0))),
            ("longer than its parts", with_parts(1, ONE + u8(0))),
            ("longer than its parts", with_parts(1, ONE + Fields(body=b"x"))),
            ("shorter than its parts", with_parts(2, bytes_part(2, stored(b"x")))),
            ("out of range", with_parts(1, u8(0, 0) + ONE)),
            ("out of range", with_parts(1, bytes_part(2, constant(0)))),
            *(("out of range", with_filter(u8(1, 2) + sizes(*strides)))
              for strides in [(0, 0), (65536, 0), (1, 65536)]),
            *(("out of range", with_parts(1, u8(0, 1, 1, z) + constant(0))) for z in (0, 2)),
            *(("out of range", with_parts(1, bytes_part(1, u8(0) + sizes(c)))) for c in (0, 2**32)),
            ("never defined", with_parts(1, bytes_part(1, packed(1, 8, [0])))),
            ("never defined", with_code(CODE) + stream(block(1, bytes_part(1, packed(0, 8, [0]))))),
            *(("codewords end too soon", with_parts(9999, bytes_part(9999, packed(0, 8, [9] * c))))
              for c in (1, 500)),
            ("out of range", with_runs(1, counted(b"\0\0"), counted(b"x"))),
            ("out of range", with_runs(1, counted(b"\0"), counted(b"xy"))),
            ("nested", with_runs(1, u8(1, 2, 0, 0, 0), counted(b"x"))),
            ("run is longer", with_runs(2, counted(b"\2"), counted(b"x"))),
            ("run is longer", with_runs(255, counted(b"\xff"), counted(b""))),
            ("lacks the symbol", with_runs(2, counted(b"\1"), counted(b""))),
        ])

    def test_corrupt_matches(self):
        reaching_back = block(2, matches_part(2, b"", b"\0"))
        self.rejects(Corrupt, [
            ("out of range", with_matches(1, b"ab")),
            ("do not fill", with_matches(2, b"a")),
            ("do not fill", with_matches(3, b"ab", b"\x10")),
            ("outside its block", with_matches(3, b"a", b"\x50")),
            ("outside its block", stream(block(1, ONE), reaching_back)),
            ("offsets end too soon", with_matches(3, b"a", b"\xd0")),
            ("outside its block", with_matches(3, b"a", b"\xd0", classes=b"\xef",
                                               offset_bits=bytes(4))),
            ("past the end", with_matches(3, b"a", b"\x11")),
            ("past the end", with_matches(4, b"a", b"\x20")),
            ("lengths end too soon", with_matches(5, b"abc", b"\x30")),
            ("lengths end too soon", with_matches(18, b"a", b"\x1f")),
            ("past the end", with_matches(300, b"a", b"\x1f", b"", b"\xff")),
            ("out of range", with_matches(300, b"a", b"\x1f", b"", b"\xff\x80\x80\x80\x80\x10")),
            ("offsets end too soon", with_matches(3, b"a", b"\xd0", classes=b"\x08")),
            # Classes that no token takes count too, wherever they are.
            ("offsets end too soon", with_matches(1, b"a", classes=b"\x08")),
            ("offsets end too soon", with_matches(5000, bytes(4998), b"\x10",
                                                  classes=bytes(4000) + b"\x08")),
        ])

    def test_corrupt_codes(self):
        self.rejects(Corrupt, [(cause, with_code(code)) for cause, code in [
            ("ends too soon", b""),
            ("ends too soon", CODE[:-1]),
            ("ends too soon", definition([3, 2, 1], splitter=lambda s, d, p: p)[:-1]),
            ("only one symbol", definition([1])),
            ("too many symbols", two_symbols(255, 1, 0, 0)),
            ("too many symbols", two_symbols(0, 2, 0, 0, 0)),
            ("too many symbols", definition([2, 1], first=3, raw_bits=6)),
            ("too long", two_symbols(2**49)),
            ("weight out of range", definition([2**40 + 1, 1])),
            ("weight out of range", definition([2**20 + 1, 1], flags=SQUARED)),
            ("weight out of range", definition([1, 0], flags=DIFFERENCES)),
            ("weight out of range", definition([1, -1], flags=DIFFERENCES | SQUARED)),
            ("split out of range", definition([2, 1], splitter=lambda s, d, p: d) + bytes(9)),
            ("split out of range", definition([2, 1], splitter=lambda s, d, p: -1) + bytes(9)),
            ("too short", definition([1] * 256, first=0, bits=12, flags=16, padded=False,
                                     splitter=lambda s, d, p: 1 if d == 4096 else 0)),
        ]])

    def test_lost_repeated_reordered_and_foreign_blocks(self):
        header, a, b, c, end = letter_blocks(b"abc")
        _, _, foreign, _, foreign_end = letter_blocks(b"xyz")
        misplaced = [a + c, b + c, a + b, b"", a + a + b + c, a + b + c + c, a + c + b, b + a + c]
        self.rejects(Corrupt, [
            *(("missing, repeated or out of order", header + blocks + end) for blocks in misplaced),
            ("not the ones", header + a + foreign + c + end),
            ("not the ones", header + a + b + c + foreign_end),
            ("not the ones", letter_blocks(b"")[0] + pieces()[1]),
        ])

    def test_truncated(self):
        header, first, second, end = pieces(*[block(2, bytes_part(2, stored(b"ab")))] * 2)
        self.rejects(Truncated, [
            ("is empty", b""),
            ("inside the stream header", header[:2]),
            ("inside the stream header", stream() + header[:5]),
            ("inside the header of a block", header + first[:7]),
            ("inside a block", header + first[:-1]),
            ("before the end mark", header),
            ("before the end mark", header + first),
            ("before the end mark", header + first + second),
            ("end mark", header + first + second + end[:-1]),
            ("inside a block", header + record_front(128, b"\0", 2**62)),
        ])
