"""Any name works, and stays text wherever it is shown."""

import json
import os
from pathlib import Path

from harness import TEXT, ToolTest


class Names(ToolTest):
    def test_round_trips(self):
        longest = "n" * (os.pathconf(".", "PC_NAME_MAX") - len(".aivf"))
        not_utf8 = os.fsdecode(b"caf\xe9\xff")
        for name in ("two words", "-rf", "--help", "test", "a\nb", "{}%s", not_utf8, longest):
            with self.subTest(ascii(name)):
                os.rename("a", name)
                self.run_tool("-v", "--rm", "--", name)
                self.assert_files(name + ".aivf")
                self.succeeds("decompress", "--rm", "--", name + ".aivf")
                self.assertEqual(Path(name).read_bytes(), TEXT)
                os.rename(name, "a")

    def test_a_dash_left_by_the_suffix_is_a_file(self):
        Path("-.aivf").write_bytes(self.compressed())
        self.assertEqual(self.succeeds("-d", "--", "-.aivf"), b"")
        self.assertEqual(Path("-").read_bytes(), TEXT)

    def test_name_too_long_for_the_suffix(self):
        name = "n" * os.pathconf(".", "PC_NAME_MAX")
        os.rename("a", name)
        self.fails("--rm", name, saying="too long")

    def test_names_are_shown_as_text(self):
        stream = self.compressed(b"")
        for name, shown, in_json in (
            ("é語😀 \"".encode(), "é語😀 \"", "é語😀 \""),
            (b"caf\xe9", r"caf\xe9", r"caf\xe9"),
            (b"\xc0\xaf\xed\xa0\x80", r"\xc0\xaf\xed\xa0\x80", r"\xc0\xaf\xed\xa0\x80"),
            (b"\x1b[2J\n\xc2\x9b", r"\x1b[2J\x0a\xc2\x9b", "\x1b[2J\n\x9b"),
        ):
            self.assertIn(shown, self.fails(name, saying="No such file").stderr.decode())
            Path(os.fsdecode(name)).write_bytes(stream)
            self.assertIn(shown, self.succeeds("info", name).decode())
            self.assertIn(shown, self.run_tool("-tv", name).stderr.decode())
            document = self.succeeds("info", "--json", name).decode("ascii")
            self.assertEqual(json.loads(document)[0]["file"], in_json)
