"""--rm deletes the source only when its content is safe elsewhere."""

import os
from pathlib import Path

from harness import AIVFZ, TEXT, ToolTest, with_faults

# musl has no rename that refuses to replace, so without -f a link and an unlink take its place.
ON_MUSL = b"/ld-musl-" in Path(AIVFZ).read_bytes()


class Removal(ToolTest):
    def test_both_directions(self):
        self.succeeds("--rm", "a")
        self.assert_files("a.aivf")
        self.succeeds("-d", "--rm", "a.aivf")
        self.assert_files("a")
        self.assertEqual(Path("a").read_bytes(), TEXT)

    def test_the_last_of_keep_and_rm_wins(self):
        self.succeeds("--rm", "-k", "a")
        self.assert_files("a", "a.aivf")
        self.succeeds("-kf", "--rm", "a")
        self.assert_files("a.aivf")

    def test_output_and_directory_are_synced_first(self):
        self.succeeds("--rm", "a", env=with_faults(FAULTS_LOG="log"))
        placing = "hardlink unlink" if ON_MUSL else "rename"
        self.assertEqual(
            Path("log").read_text().split(),
            f"create chown chmod fsync-file close-file {placing} fsync-directory unlink".split(),
        )

    def test_not_after_a_failure(self):
        self.fails("--rm", "a", env=with_faults("fsync-file"), saying="cannot sync")
        self.fails("--rm", "a", env=with_faults("close-file"), saying="cannot close")
        result = self.run_tool("--rm", "a", env=with_faults("fsync-directory"), status=1)
        self.assertIn(b"source is kept", result.stderr)
        self.fails("--rm", "a", saying="already exists")
        self.assert_files("a", "a.aivf")

    def test_not_unless_the_output_decodes_to_it(self):
        content = os.urandom(5000)
        Path("a").write_bytes(content)
        for options in [], ["--no-check"]:
            self.fails("--rm", *options, "a", env=with_faults(FAULTS_GARBLE="1"),
                       saying="a: kept, because a.aivf would not have decoded to it")
        self.assert_files("a")
        self.assertEqual(Path("a").read_bytes(), content)

    def test_an_empty_file_and_a_long_one_whatever_the_memory_limit(self):
        for content in b"", TEXT * 100:
            Path("a").write_bytes(content)
            self.succeeds("-f", "--rm", "--memory", "1K", "a")
            self.assert_files("a.aivf")
            self.assertEqual(self.succeeds("-dc", "a.aivf"), content)

    def test_failure_to_remove_is_reported(self):
        force = ["-f"] if ON_MUSL else []
        result = self.run_tool(*force, "--rm", "a", env=with_faults("unlink"), status=1)
        self.assertIn(b"a: cannot remove, since the current directory is not writable",
                      result.stderr)

    def test_not_if_the_output_is_no_file_of_ours(self):
        os.symlink("/dev/null", "null")
        with open("redirected", "wb") as redirected:
            for args in (["-c"], ["-o", "-"], ["-o", "null"], ["-o", "/dev/fd/1"]):
                result = self.run_tool("--rm", *args, "a", stdout=redirected)
                self.assertIn(b"not removed", result.stderr)
        self.assert_files("a", "null", "redirected")

    def test_not_by_test_or_info(self):
        self.succeeds("a")
        for command in ("test", "-t", "-dt", "info"):
            self.succeeds(command, "--rm", "a.aivf")
        self.assert_files("a", "a.aivf")

    def test_not_a_link(self):
        os.symlink("a", "link")
        self.assertIn(b"not removed", self.run_tool("--rm", "link").stderr)
        self.assert_files("a", "link", "link.aivf")

    def test_not_a_file_that_grew_meanwhile(self):
        result = self.run_tool("--rm", "a", env=with_faults(FAULTS_APPEND_TO="a"), status=1)
        self.assertIn(b"changed while it was read", result.stderr)
        self.assertEqual(Path("a").read_bytes(), TEXT + b"late")

    def test_not_a_file_named_like_standard_input(self):
        for name in ("-", "(stdin)"):
            Path(name).touch()
        with open("a", "rb") as redirected:
            self.succeeds("--rm", "-o", "b", "-", stdin=redirected)
        self.assert_files("a", "b", "-", "(stdin)")
