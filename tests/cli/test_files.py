"""Which file is written, with which attributes, and what is never overwritten."""

import os
import stat
import unittest
from pathlib import Path

from harness import TEXT, ToolTest, with_faults


def mode_of(name):
    return stat.S_IMODE(os.stat(name).st_mode)


class Destinations(ToolTest):
    def test_round_trip_keeps_the_sources(self):
        for pack, unpack in ((["compress"], ["decompress"]), ([], ["-d"])):
            self.succeeds(*pack, "a")
            os.remove("a")
            self.succeeds(*unpack, "a.aivf")
            self.assertEqual(Path("a").read_bytes(), TEXT)
            self.assert_files("a", "a.aivf")
            os.remove("a.aivf")

    def test_empty_file(self):
        Path("a").write_bytes(b"")
        self.succeeds("--rm", "a")
        self.succeeds("-d", "a.aivf")
        self.assertEqual(Path("a").read_bytes(), b"")

    def test_test_writes_nothing(self):
        Path("b.aivf").write_bytes(self.compressed())
        self.assertEqual(self.succeeds("test", "b.aivf") + self.succeeds("-t", "b.aivf"), b"")
        self.assert_files("a", "b.aivf")

    def test_no_overwrite_without_force(self):
        Path("a.aivf").write_bytes(b"old")
        self.fails("a", saying="a.aivf: already exists.*-f")
        self.succeeds("-f", "a")
        self.assertEqual(self.content_of("a.aivf"), TEXT)
        self.fails("-d", "a.aivf", saying="a: already exists")

    def test_no_overwrite_of_a_file_that_appears_meanwhile(self):
        for missing_calls in ("", "rename", "rename hardlink"):
            with self.subTest(missing_calls):
                env = with_faults(missing_calls, FAULTS_APPEND_TO="a.aivf")
                self.assertIn(b"already exists", self.run_tool("a", status=1, env=env).stderr)
                self.assertEqual(Path("a.aivf").read_bytes(), b"late")
                os.remove("a.aivf")
                self.succeeds("a", env=with_faults(missing_calls))
                self.assert_files("a", "a.aivf")
                os.remove("a.aivf")

    def test_input_and_output_are_not_one_file(self):
        os.symlink("a", "soft")
        os.link("a", "hard")
        for source, target in (("a", "./a"), ("a", "soft"), ("soft", "a"), ("a", "hard")):
            self.fails("-f", "--rm", source, "-o", target, saying="same file")
        with open("a", "ab") as appended:
            self.fails("-c", "a", stdout=appended, saying="same file")
        with open("a", "rb") as redirected:
            self.fails("-fo", "a", stdin=redirected, saying="same file")

    def test_link_as_output_is_replaced_and_its_target_spared(self):
        Path("target").write_bytes(b"old")
        for target in ("target", "nowhere"):
            os.symlink(target, "a.aivf")
            self.fails("a", saying="already exists")
            self.succeeds("-f", "a")
            self.assert_files("a", "a.aivf", "target")
            self.assertEqual(Path("target").read_bytes(), b"old")
            os.remove("a.aivf")

    def test_link_as_input(self):
        os.symlink("a", "link")
        self.succeeds("link")
        self.assertEqual(self.content_of("link.aivf"), TEXT)

    def test_unusable_destinations(self):
        os.mkdir("folder")
        self.fails("-f", "a", "-o", "folder", saying="folder: is a directory")
        self.fails("a", "-o", "missing/b", saying="missing/b: cannot create: No such file")
        self.fails("a", "-o", "a/b", saying="Not a directory")

    def test_unknown_suffix(self):
        for name in ("b", ".aivf"):
            Path(name).write_bytes(self.compressed())
            self.fails("-d", name, saying="does not end in .aivf.*-o")
        self.succeeds("-d", "b", "-o", "c")
        self.assertEqual(Path("c").read_bytes(), TEXT)


class Attributes(ToolTest):
    def test_mode_and_time_are_carried_both_ways(self):
        os.chmod("a", 0o461)
        os.utime("a", ns=(0, 1_234_567_890_123_456_789))
        modified = os.stat("a").st_mtime_ns
        self.succeeds("a")
        self.succeeds("-d", "a.aivf", "-o", "b")
        for name in ("a.aivf", "b"):
            self.assertEqual((mode_of(name), os.stat(name).st_mtime_ns), (0o461, modified))

    @unittest.skipUnless(os.geteuid() == 0, "only root can give files away")
    def test_owner_is_carried(self):
        os.chown("a", 1234, 5678)
        self.succeeds("a")
        self.assertEqual((os.stat("a.aivf").st_uid, os.stat("a.aivf").st_gid), (1234, 5678))

    def test_rights_do_not_pass_to_another_owner_or_group(self):
        os.chmod("a", 0o6774)
        self.succeeds("a", env=with_faults("chown"))
        self.assertEqual(mode_of("a.aivf"), 0o744)

    def test_file_system_without_modes(self):
        self.assertIn(b"cannot set the mode", self.run_tool("a", env=with_faults("chmod")).stderr)
        self.assertEqual(self.content_of("a.aivf"), TEXT)

    def test_output_from_stdin_follows_umask(self):
        os.chmod("a", 0o700)
        with open("a", "rb") as redirected:
            self.succeeds("-o", "b", stdin=redirected, umask=0o027)
        self.assertEqual(mode_of("b"), 0o640)

    def test_unfinished_output_is_private_and_has_another_name(self):
        process = self.start("-o", "b", umask=0)
        self.assertEqual(mode_of(self.wait_for_temporary_file()), 0o600)
        self.assertFalse(Path("b").exists())
        process.communicate(TEXT)
        self.assert_files("a", "b")


class SeveralFiles(ToolTest):
    def test_one_failure_does_not_stop_the_rest(self):
        os.mkdir("folder")
        errors = self.run_tool("missing", "folder", "a", status=1).stderr.decode()
        self.assertRegex(errors, "missing: .*No such file.*\n.*folder: is a directory.*-r")
        Path("bad.aivf").write_bytes(self.compressed()[:-9])
        os.remove("a")
        self.run_tool("-d", "bad.aivf", "a.aivf", status=1)
        self.assertEqual(Path("a").read_bytes(), TEXT)
        self.assert_files("a", "a.aivf", "bad.aivf", "folder")

    def test_a_failed_write_leaves_nothing_in_the_next_stream(self):
        Path("b").write_bytes(b"second")
        os.symlink("/dev/full", "a.aivf")
        self.run_tool("a", "b", status=1)
        self.assertEqual(self.content_of("b.aivf"), b"second")

    def test_recursion(self):
        os.makedirs("top/sub")
        for name in ("top/x", "top/sub/.y"):
            Path(name).write_bytes(name.encode())
        os.symlink("..", "top/loop")
        os.mkfifo("top/fifo")
        before = self.snapshot()
        warnings = self.run_tool("-r", "--rm", "top/").stderr
        self.assertRegex(warnings, b"top/fifo: skipped.*\n.*top/loop: skipped")
        self.succeeds("-qr", "top")
        self.assert_files(
            "a", "top", "top/sub", "top/loop", "top/fifo", "top/x.aivf", "top/sub/.y.aivf"
        )
        self.succeeds("test", "-r", ".")
        self.succeeds("decompress", "-r", "--rm", ".")
        self.assertEqual(self.snapshot(), before)
