"""Small streams that ask for much time or memory get no more than the page's "Limits" allow."""

import resource
import subprocess
import sys
import unittest
from pathlib import Path

from builder import (Fields, Record, block, bytes_part, constant, packed, pieces, record_front,
                     sizes, stream, u8)
from code_builder import definition
from harness import AIVFZ, SANITIZED, ToolTest
from plain.codes import STOPS
from table_builder import dictionary, integers, table_part

MIB = 1 << 20
ONE = bytes_part(1, constant(0))

# About 40 bytes that stand for trees with a million codewords.
HUGE_TREES = definition([1] * 256, first=0, bits=12)
# The shortest definition that may store splits for as many.
HUGE_STORED = definition([1] * 256, first=0, bits=12, flags=STOPS,
                         splitter=lambda s, d, p: 1 if d == 4096 else 0)

# A forked child starts with its parent's peak, so a fresh, small parent has to measure it.
MEASURE = """import resource, subprocess, sys
assert subprocess.run(sys.argv[1:], stderr=subprocess.DEVNULL).returncode in (0, 1)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * 1024)"""


def guard():
    """Like ulimit -t and -v. Both are several times what any case needs."""
    resource.setrlimit(resource.RLIMIT_CPU, (10, 10))
    resource.setrlimit(resource.RLIMIT_AS, (768 * MIB, 768 * MIB))


GUARDED = {} if SANITIZED else {"preexec_fn": guard}


def constant_block(size):
    return block(size, bytes_part(size, constant(0)))


def many_parts(count):
    return block(count, ONE * count)


def many_runs(count):
    return block(8 * count, (u8(2, 8, 8, 0) + u8(2, 0, 0, 0) * 8) * count)


def many_slices(count):
    return block(count, u8(0) + sizes(count) + u8(1, 1) + constant(0) * count)


def many_codes(count):
    return block(1, ONE, [(slot, HUGE_STORED) for slot in range(count)])


class Limits(ToolTest):
    def decodes(self, data, size, *options):
        self.assertEqual(len(self.succeeds("-d", "-T2", *options, input=data, **GUARDED)), size)
        self.succeeds("info", *options, input=data, **GUARDED)

    def is_over_limit(self, data, *options):
        self.fails("-t", "-T2", *options, input=data, **GUARDED,
                   saying=r": the stream needs at least \d+ KiB .* over the limit .* --memory")

    def test_thousands_of_definitions(self):
        codes = [(slot, HUGE_TREES) for slot in range(64)]
        each_used = sum((bytes_part(1, packed(slot, 12, [0])) for slot in range(64)), Fields())
        self.decodes(stream(*[block(64, each_used, codes)] * 150), 64 * 150)

    def test_definitions_with_stored_splits(self):
        self.assertEqual(len(HUGE_STORED), 255 * 4096 // 1024)
        self.decodes(stream(*[many_codes(4)] * 50), 50)

    def test_a_huge_code_in_thousands_of_tiny_blocks(self):
        part = bytes_part(1, packed(0, 12, [0]))
        self.decodes(stream(block(1, part, [(0, HUGE_TREES)]), *[block(1, part)] * 9999), 10_000)

    def test_blocks_with_just_enough_codewords_for_a_huge_table(self):
        long_words = definition([2**20] + [1] * 255, first=0, bits=12)
        part = bytes_part(1, packed(0, 12, [0] * 8200))
        for code in HUGE_TREES, long_words:
            self.decodes(stream(*[block(1, part, [(0, code)])] * 8), 8)

    def test_empty_words(self):
        # In tree s < 254, every codeword but 0 is empty and leads to tree s + 1.
        codewords = [4095] * 255 * 200
        self.decodes(stream(block(200, bytes_part(200, packed(0, 12, codewords)),
                                  [(0, HUGE_STORED)])), 200)
        starved = block(32 * MIB, bytes_part(32 * MIB, packed(0, 12, codewords)),
                        [(0, HUGE_STORED)])
        self.fails("-t", input=stream(starved), saying="codewords end too soon", **GUARDED)

    def test_thousands_of_empty_records_and_streams(self):
        self.decodes(stream(*[Record(255, Fields())] * 20_000) + stream() * 20_000, 0)

    def test_content_far_larger_than_memory_streams_through(self):
        self.succeeds("-t", "-T2", input=stream(*[constant_block(2 * MIB)] * 400), **GUARDED)

    def test_a_head_is_refused_before_its_body_arrives(self):
        head = b"\0" + block(1, u8(1, 1, 0, 0, 0, 0, 0) + sizes(2**62)).fields.head
        self.is_over_limit(pieces()[0] + record_front(1, head, 2**62))

    def test_symbol_streams_count_towards_the_cap(self):
        size = sizes(64 * MIB)
        part = u8(1) + size + (size + u8(0) + constant(0)) * 5 + sizes(0)
        self.is_over_limit(stream(block(64 * MIB, part)))

    def test_the_cap_can_be_lowered_and_raised(self):
        for record, size in [(constant_block(8 * MIB), 8 * MIB), (many_parts(90_000), 90_000),
                             (many_runs(30_000), 240_000), (many_slices(200_000), 200_000),
                             (many_codes(4), 1)]:
            self.is_over_limit(stream(record), "--memory", "6M")
            self.decodes(stream(record), size, "--memory", "200M")

    def test_tables_are_joined_one_at_a_time(self):
        column = dictionary(b",", [b"a"], integers([0] * 300, 0))
        table = table_part(300 * 16 * 2, 300, *[column] * 16)
        size = 1000 * 300 * 16 * 2
        self.decodes(stream(block(size, table * 1000), version=2), size, "--memory=48M")

    def test_recovery_is_quick_among_false_records(self):
        sound = self.compressed(b"sound")
        long_head = record_front(1, b"", 0, head_size=4 * MIB)[:-4]
        long_body = u8(1, 1, 0, 0, 0, 0, 0) + sizes(4 * MIB)
        head = (u8(0, 0, 1, *bytes(8), 0) + long_body).head
        far_away = b"\1" + (sizes(2**62, 1) + u8(*bytes(8), 0) + ONE).head
        long_compact = b"\x8aAVF\3\3" + sizes(1, 4 * MIB, 1).head
        for false in (long_head, record_front(1, head, 4 * MIB), long_compact):
            data = false * 20_000 + bytes(4 * MIB) + sound
            result = self.run_tool("-d", "--recover", input=data, status=1, **GUARDED)
            self.assertEqual(result.stdout.lstrip(b"\0"), b"sound")
        result = self.run_tool("-d", "--recover", input=record_front(1, far_away, 0) + sound,
                               status=1, **GUARDED)
        self.assertEqual(result.stdout, b"\0sound")

    def test_the_tools_own_blocks_fit_a_small_cap(self):
        content = Path("a").read_bytes().hex().encode() * 43
        for model in "auto", "bytes", "planes4":
            self.decodes(self.compressed(content, "--model", model), len(content), "--memory=24M")

    @unittest.skipIf(SANITIZED, "a sanitizer takes memory of its own")
    def test_peak_memory(self):
        cap = 32 * MIB
        # What the page allows on top, and the program itself.
        allowance = 24 * MIB
        large = [constant_block(15 * MIB)] * 4
        greedy = [many_parts(800_000), many_runs(115_000), many_slices(2_000_000), many_codes(64)]
        cases = [(large, cap), *(([record], cap) for record in greedy),
                 ([*large, many_runs(115_000)], 2 * cap)]
        for number, (records, bound) in enumerate(cases):
            Path("greedy.aivf").write_bytes(stream(*records))
            command = [AIVFZ, "-t", "-T4", f"--memory={cap}", "greedy.aivf"]
            with self.subTest(number):
                peak = int(subprocess.check_output([sys.executable, "-c", MEASURE, *command]))
                self.assertLess(peak, bound + allowance)
