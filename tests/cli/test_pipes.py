"""Pipes, FIFOs and devices."""

import os
import random
import re
import select
import signal
import stat
import unittest
from pathlib import Path

from harness import PATIENCE, SANITIZED, TEXT, ToolTest, sample


class Pipes(ToolTest):
    def test_same_bytes_for_file_or_pipe_and_any_threads(self):
        data = sample(9 << 20)
        Path("a").write_bytes(data)
        stream = self.succeeds("-c", "-T1", "a")
        self.assertTrue(self.succeeds("-T3", "-", input=data) == stream)
        self.assertTrue(self.shell("(head -c 999; sleep 0.1; cat) <a | aivfz") == stream)
        for threads in ("-T1", "-T3"):
            self.assertTrue(self.succeeds("-d", threads, input=stream) == data)

    def test_concatenated_streams_decode_as_one(self):
        Path("b").write_bytes(b"second")
        joined = self.succeeds("-c", "a", "b") + self.compressed(b"") + self.compressed(b"third")
        self.assertEqual(self.succeeds("-d", input=joined), TEXT + b"secondthird")

    def assert_delivers(self, process, expected):
        received = b""
        while len(received) < len(expected):
            self.assertTrue(select.select([process.stdout], [], [], PATIENCE)[0])
            received += process.stdout.read(len(expected) - len(received)) or self.fail("ended")
        self.assertTrue(received == expected)

    def test_decoder_delivers_while_its_input_stays_open(self):
        process = self.start("-d", "-T2", bufsize=0)
        process.stdin.write(self.compressed()[:-1])
        self.assert_delivers(process, TEXT)

    def test_a_finished_block_is_written_while_the_input_is_idle(self):
        block = bytes(4 << 20)
        for threads in ("-T1", "-T2"):
            decoder = self.start("-d", bufsize=0)
            encoder = self.start(threads, stdout=decoder.stdin)
            encoder.stdin.write(block)
            encoder.stdin.flush()
            self.assert_delivers(decoder, block)

    def test_flush_timeout(self):
        decoder = self.start("-d", bufsize=0)
        encoder = self.start("--flush-timeout=20", "-T2", stdout=decoder.stdin, bufsize=0)
        for line in (b"one\n", b"two\n"):
            encoder.stdin.write(line)
            self.assert_delivers(decoder, line)

        def trickle():
            encoder.stdin.write(b".")
            return select.select([decoder.stdout], [], [], 0)[0]

        self.wait_for(trickle)
        for process in (encoder, decoder):
            process.stdin.close()
            self.assertEqual(process.wait(PATIENCE), 0)
        for flag in ("--flush-timeout=0", "--flush-timeout=600000"):
            stream = self.shell(f"(head -c 999; sleep 0.1; cat) <a | aivfz {flag}")
            self.assertEqual(stream, self.compressed())

    @unittest.skipIf(SANITIZED, "sanitizers hold freed memory")
    def test_memory_stays_bounded(self):
        decoder = self.start("-t", "-T1")
        encoder = self.start("-T1", stdout=decoder.stdin)
        chunk = sample(8 << 20)
        for _ in range(20):
            encoder.stdin.write(chunk)
        for process in (encoder, decoder):
            status = Path(f"/proc/{process.pid}/status").read_text()
            self.assertLess(int(re.search(r"VmHWM:\s*(\d+)", status)[1]), 96 << 10)
            process.stdin.close()
            self.assertEqual(process.wait(PATIENCE), 0)

    @unittest.skipIf(SANITIZED, "sanitizers need a vast address space")
    def test_tight_memory_takes_fewer_threads(self):
        self.shell("seq 1 6000000 >in; aivfz -T1 in")
        self.shell("ulimit -v 150000; aivfz -c in | cmp - in.aivf; aivfz -dc in.aivf | cmp - in")

    @unittest.skipIf(SANITIZED, "sanitizers need a vast address space")
    def test_many_kinds_of_data_fit_in_tight_memory(self):
        rng = random.Random(1)
        words = [rng.randbytes(rng.randrange(2, 6)).hex() for _ in range(300)]
        prose = " ".join(rng.choices(words, k=600_000))
        table = "".join(f"{row},{' '.join(rng.choices(words, k=40))}\n" for row in range(25_000))
        records = b"".join(rng.choice(words).encode().ljust(14) + rng.randbytes(2)
                           for _ in range(300_000))
        Path("in").write_bytes((prose + table).encode() + records)
        self.shell("ulimit -v 110000; aivfz in; aivfz -dc in.aivf | cmp - in")

    def test_closed_pipe_ends_quietly(self):
        self.succeeds("a")
        reader, writer = os.pipe()
        os.close(reader)
        self.addCleanup(os.close, writer)
        for args in (["-c", "a", "a"], ["-dc", "a.aivf"], ["info", "a.aivf"]):
            self.succeeds(*args, stdout=writer, status=-signal.SIGPIPE)
            self.succeeds(*args, stdout=writer, status=1, restore_signals=False)

    def test_non_blocking_pipes(self):
        data = sample(3 << 20)

        def unblock():
            os.set_blocking(0, False)
            os.set_blocking(1, False)

        stream = self.succeeds(input=data, preexec_fn=unblock)
        self.assertTrue(self.succeeds("-d", input=stream, preexec_fn=unblock) == data)

    def test_tar_both_ways(self):
        for program in ("aivfz", "aivfz -9 --classic"):
            self.shell(f"tar -I '{program}' -cf t a; aivfz -t t; rm a; tar -I '{program}' -xf t")
            self.assertEqual(Path("a").read_bytes(), TEXT)

    def test_process_substitution(self):
        self.assertEqual(self.shell("aivfz -dc <(aivfz compress <(cat a))"), TEXT)
        self.assertEqual(self.shell("aivfz a -o >(aivfz -d)"), TEXT)
        self.shell("aivfz <(cat a) -o b")
        self.assertEqual(self.content_of("b"), TEXT)

    def test_link_to_standard_output_is_written_through(self):
        os.symlink("/dev/fd/1", "stdout")
        self.shell("aivfz a -fo stdout >b; aivfz a -o stdout >>b")
        self.assertTrue(os.path.islink("stdout"))
        self.assertEqual(self.content_of("b"), TEXT + TEXT)

    def test_fifo_as_input(self):
        os.mkfifo("fifo", 0o600)
        self.shell("cat a >fifo & aivfz -q --rm fifo")
        self.assert_files("a", "fifo", "fifo.aivf")
        self.assertEqual(self.content_of("fifo.aivf"), TEXT)

    def test_fifo_as_output_is_left_as_it_is(self):
        os.mkfifo("fifo", 0o622)
        before = os.stat("fifo")
        for options in ("", "-f --rm -q"):
            self.assertEqual(self.shell(f"aivfz {options} a -o fifo & aivfz -d <fifo"), TEXT)
            self.assertEqual(os.stat("fifo")[:2], before[:2])
        self.assert_files("a", "fifo")

    def test_device_as_output_is_left_as_it_is(self):
        try:
            os.mknod("null", stat.S_IFCHR | 0o600, os.stat(os.devnull).st_rdev)
            Path("null").write_bytes(b"")
        except PermissionError:
            self.skipTest("no device can be made here")
        before = os.stat("null")
        self.succeeds("a", "-o", "null")
        self.succeeds("a", "-fo", "null")
        self.fails("-dfo", "null", "a", saying="a: ")
        self.assertEqual(os.stat("null")[:2], before[:2])

    def test_device_as_input_needs_a_destination(self):
        os.symlink(os.devnull, "null")
        self.fails("null", saying="is a device.*-o")
        self.assertEqual(self.succeeds("-c", "null"), self.compressed(b""))
