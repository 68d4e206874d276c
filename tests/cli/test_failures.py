"""A failure is named, leaves no partial file, and spares an existing destination."""

import gzip
import lzma
import os
import resource
import signal
import unittest
from pathlib import Path

from harness import PATIENCE, SANITIZED, TEXT, ToolTest, sample, with_faults


def limit(kind, value):
    return lambda: resource.setrlimit(kind, (value, value))


class Failures(ToolTest):
    def setUp(self):
        super().setUp()
        Path("out").write_bytes(b"the only copy")
        self.stream = self.compressed()

    def rejects(self, stream, saying):
        Path("b.aivf").write_bytes(stream)
        self.fails("-d", "--rm", "b.aivf", saying="b.aivf: .*" + saying)
        self.fails("-dfo", "out", "b.aivf", saying=saying)
        self.fails("test", "b.aivf", saying=saying)

    def test_missing_input(self):
        self.fails("-fo", "out", "missing", saying="missing: cannot open: No such file")

    def test_unreadable_input(self):
        with open("a", "ab") as write_only:
            self.fails("-fo", "out", stdin=write_only, saying="stdin.*cannot read")

    def test_corrupt_input(self):
        damaged = bytearray(self.stream)
        damaged[len(damaged) // 2] ^= 0x10
        self.rejects(damaged, "corrupt")

    def test_truncated_input(self):
        for length in (5, len(self.stream) // 2, len(self.stream) - 1):
            self.rejects(self.stream[:length], "truncated")
        self.rejects(b"", "truncated|empty")

    def test_verify_works_around_a_fault(self):
        env = with_faults(FAULTS_HASH="1")
        self.fails("-t", input=self.succeeds("-c", "a", env=env), saying="corrupt")
        for option in ("--verify", "-4"):
            result = self.run_tool("-c", option, "a", env=env)
            self.assertRegex(result.stderr, rb"\Aaivfz: .*was stored as it is.*\n\Z")
            self.assertEqual(self.succeeds("-d", input=result.stdout), TEXT)

    def test_trailing_garbage(self):
        self.rejects(self.stream + b"garbage", "trailing")

    def test_other_formats_are_named(self):
        empty_zstd = bytes.fromhex("28b52ffd240001000099e9d851")
        streams = {"gzip": gzip.compress(TEXT), "xz": lzma.compress(TEXT), "zstd": empty_zstd}
        for name, stream in streams.items():
            self.rejects(stream, name)
            Path("b.other").write_bytes(stream)
            self.fails("-d", "b.other", saying=name)
            self.fails("info", "b.other", saying=name)

    def test_memory_limit_names_its_option(self):
        self.fails("-dfo", "out", "--memory", "1K", input=self.stream, saying="limit.*--memory")
        self.assertEqual(self.succeeds("-d", "--memory=64MiB", input=self.stream), TEXT)

    @unittest.skipIf(SANITIZED, "sanitizers need a vast address space")
    def test_running_out_of_memory(self):
        Path("a").write_bytes(sample(12 << 20))
        small = limit(resource.RLIMIT_AS, 14 << 20)
        for threads in ("-T1", "-T4"):
            self.fails("-9fo", "out", threads, "a", preexec_fn=small, saying="a: .*-T")

    def test_full_disk(self):
        full = limit(resource.RLIMIT_FSIZE, 1000)
        self.fails("-fo", "out", "--rm", "a", preexec_fn=full, saying="out: cannot write")
        self.fails("-do", "new", input=self.stream, preexec_fn=full, saying="new: cannot write")

    def test_full_standard_output(self):
        Path("b.aivf").write_bytes(self.stream)
        for args in (["-c", "a"], ["-dc", "b.aivf"], ["info", "b.aivf"], ["-h"], ["-V"]):
            with open("/dev/full", "wb") as full:
                self.fails(*args, stdout=full, saying="stdout.*No space left")

    def test_failed_close(self):
        env = with_faults("close-file")
        self.fails("-fo", "out", "a", env=env, saying="out: cannot close")
        with open("redirected", "wb") as redirected:
            self.run_tool("-c", "a", stdout=redirected, env=env, status=1)

    def test_a_read_only_directory_is_named(self):
        os.mkdir("shelf")
        os.rename("a", "shelf/a")
        self.fails("shelf/a", env=with_faults("create"),
                   saying="the directory shelf/ is not writable: Permission denied; .*--output-dir")

    def test_failed_rename(self):
        self.fails("-fo", "out", "a", env=with_faults("replace"), saying="out: cannot create")

    def test_closed_standard_descriptors(self):
        self.fails("-c", "a", preexec_fn=lambda: os.close(1), saying="stdout.*cannot write")
        self.fails("-o", "b", preexec_fn=lambda: os.close(0), saying="stdin.*cannot read")
        self.run_tool("-v", "--classic", "a", preexec_fn=lambda: os.closerange(0, 3))
        self.assertEqual(self.content_of("a.aivf"), TEXT)

    def test_signals(self):
        before = self.snapshot()
        data = sample(6 << 20)
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            for args, part in (([], data), (["-d"], self.stream[:-1])):
                process = self.start(
                    *args, "-T2", "-fo", "out",
                    preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
                )
                process.stdin.write(part)
                process.stdin.flush()
                self.wait_for_temporary_file()
                process.send_signal(number)
                self.assertEqual(process.wait(PATIENCE), -number)
                self.assertEqual(self.snapshot(), before)

    def test_ignored_signal_stays_ignored(self):
        process = self.start(
            "-o", "b", preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN)
        )
        self.wait_for_temporary_file()
        process.send_signal(signal.SIGHUP)
        process.communicate(TEXT)
        self.assertEqual(self.content_of("b"), TEXT)
