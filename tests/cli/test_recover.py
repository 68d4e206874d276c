"""Damaged files: what errors say of them, and what --recover saves."""

import json
import random
import re
from pathlib import Path

from harness import TEXT, ToolTest, sample

BLOCK = 16 << 10
CONTENT = sample(10 * BLOCK)
# Incompressible, so that each block stands alone and its place in the stream can be found.
NOISE = random.Random(1).randbytes(6 * BLOCK)


def zeroed(data, start, size):
    return data[:start] + bytes(len(data[start:start + size])) + data[start + size:]


class Recover(ToolTest):
    def in_blocks(self, content, *options):
        return self.compressed(content, "--block-size=16K", *options)

    def recover(self, stream, *options, status=1):
        """Returns the output, and each loss as its offset and size."""
        Path("b.aivf").write_bytes(stream)
        said = self.run_tool("-df", "--recover", *options, "b.aivf", status=status).stderr.decode()
        losses = re.findall(r"lost (?:(\d+)|an unknown number of) bytes at byte (\d+)", said)
        return Path("b").read_bytes(), [(int(at), int(n) if n else None) for n, at in losses]

    def assert_holds_offsets(self, content, output, losses):
        for offset, size in losses:
            content = zeroed(content, offset, size or 0)
        self.assertTrue(output == content, losses)

    def test_errors_name_the_place(self):
        stream = self.in_blocks(NOISE)
        body = stream.index(NOISE[2 * BLOCK:][:99])
        head = stream.index(NOISE[BLOCK:][:99]) + BLOCK
        first = self.compressed()
        place = (f"at byte {len(first) + head} of the input "
                 f"and {len(TEXT) + 2 * BLOCK} of the content.*--recover")
        for damaged in (zeroed(stream, body + 5, 9), zeroed(stream, head + 7, 9),
                        stream[:body + 9]):
            self.fails("-t", input=first + damaged, saying="block 2, " + place)
        Path("b.aivf").write_bytes(first + zeroed(stream, body + 5, 9))
        self.fails("-dc", f"--range={len(TEXT) + 2 * BLOCK}:1", "b.aivf",
                   saying="block 2, " + place)

    def test_sound_files(self):
        streams = self.in_blocks(CONTENT) + self.compressed(b"") + self.compressed() + bytes(99)
        self.assertEqual(self.succeeds("-d", "--recover", input=streams), CONTENT + TEXT)

    def test_only_the_damaged_blocks_are_lost(self):
        stream = self.in_blocks(NOISE)
        third = stream.index(NOISE[2 * BLOCK:][:99])
        for damaged, lost in (
            (zeroed(stream, 0, 512), [(0, BLOCK)]),
            (stream[512:], [(0, BLOCK)]),
            (zeroed(stream, third + 9, 1), [(2 * BLOCK, BLOCK)]),
            (zeroed(stream, third - 999, 4096), [(BLOCK, BLOCK), (2 * BLOCK, BLOCK)]),
            (stream[:third + 9] + stream[third + 99:], [(2 * BLOCK, BLOCK)]),
            (stream[:third + 9] + b"more" + stream[third + 9:], [(2 * BLOCK, BLOCK)]),
            (zeroed(stream, len(stream) - BLOCK - 199, BLOCK),
             [(4 * BLOCK, BLOCK), (5 * BLOCK, BLOCK)]),
            (zeroed(stream, len(stream) - 30, 30), [(6 * BLOCK, None)]),
        ):
            output, losses = self.recover(damaged)
            self.assertEqual(losses, lost)
            self.assert_holds_offsets(NOISE, output, losses)

    def test_damage_that_costs_nothing(self):
        for content, stream in ((CONTENT, self.in_blocks(CONTENT)), (TEXT, self.compressed())):
            for damaged in (zeroed(stream, 0, 6), stream[:5] + bytes([stream[5] ^ 1]) + stream[6:]):
                self.fails("-t", input=damaged, saying="--recover")
                self.assertEqual(self.recover(damaged, status=0), (content, []))

    def test_a_lost_head_takes_at_most_16_mib(self):
        content = sample(1 << 20) * 26
        stream = self.compressed(content, "-1", "--model=bytes")
        info, = json.loads(self.succeeds("info", "--json", "--tree", input=stream))
        fourth_head = sum(block["compressed_bytes"] for block in info["tree"][:3])
        for start in (0, fourth_head - 2048):
            output, losses = self.recover(zeroed(stream, start, 4096))
            self.assertIn(sum(size for _, size in losses) >> 20, (8, 12, 16))
            self.assert_holds_offsets(content, output, losses)

    def test_a_log_whose_writer_was_killed(self):
        writer = self.start("--flush-timeout=1")
        writer.stdin.write(b"day1\n")
        writer.stdin.flush()
        log = b""
        while not log.endswith(b"day1\n"):
            log += writer.stdout.read1()
        log += self.compressed(b"day2\n")
        self.fails("-t", input=log, saying="killed.*--recover")
        self.assertEqual(self.recover(log), (b"day1\nday2\n", [(5, None)]))
        cut = self.in_blocks(NOISE)[:BLOCK + 999]
        self.assertEqual(self.recover(cut + self.in_blocks(CONTENT))[0],
                         NOISE[:BLOCK] + bytes(BLOCK) + CONTENT)

    def test_streams_inside_a_damaged_block_are_not_taken_for_content(self):
        archive = b"".join(self.compressed(NOISE[i * 999:][:999]) + NOISE[i:i + 9]
                           for i in range(30))
        archive += self.in_blocks(NOISE[::-1])
        stream = self.in_blocks(archive, "--model=bytes")
        for start in range(0, len(stream) - 9999, BLOCK // 2):
            with self.subTest(start=start):
                self.assert_holds_offsets(archive, *self.recover(zeroed(stream, start, 512)))

    def test_unchecked_content_is_written_only_on_request(self):
        stream = self.in_blocks(CONTENT, "--no-check")
        self.assertEqual(self.recover(stream), (bytes(len(CONTENT)), [(0, len(CONTENT))]))
        self.assertEqual(self.recover(stream, "--no-check", status=0), (CONTENT, []))

    def test_nothing_to_save(self):
        for data in (b"", bytes(999), NOISE):
            self.assertEqual(self.recover(data), (b"", [(0, None)]))

    def test_usage(self):
        for options in ([], ["-t"], ["-d", "--rm"], ["-d", "--range=0:1"]):
            self.fails("--recover", *options, "a", status=2, saying="--recover")

    def test_zeros_after_a_stream(self):
        for content, stream in ((CONTENT, self.in_blocks(CONTENT)), (TEXT, self.compressed())):
            Path("b.aivf").write_bytes(2 * (stream + bytes(10240)))
            self.assertEqual(self.content_of("b.aivf"), 2 * content)
            self.assertEqual(self.succeeds("-dc", "--range=9:", "b.aivf"), (2 * content)[9:])
            self.fails("-t", input=stream + bytes(99) + b"x", saying="trailing garbage")
            self.fails("-t", input=bytes(99) + stream, saying="not an aivfz stream")
