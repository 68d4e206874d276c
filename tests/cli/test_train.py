"""train, and what info says of its result."""

import json
from pathlib import Path

from harness import ToolTest

LINES = [f'{{"user":{n * 7919},"state":"{["open", "shut"][n % 3 % 2]}"}}\n'.encode()
         for n in range(120)]


class Train(ToolTest):
    def setUp(self):
        super().setUp()
        Path("lines").write_bytes(b"".join(LINES))

    def test_files_lines_and_a_pipe_give_the_same_dictionary(self):
        Path("items").mkdir()
        for number, line in enumerate(LINES):
            Path(f"items/{number:03}").write_bytes(line)
        said = self.run_tool("train", "-r", "items", "-o", "d").stderr.decode()
        self.assertRegex(said, r"\Aaivfz: d: dictionary \w{8} .* 120 samples; expect 3\d -> .*\n\Z")
        saved = Path("d").read_bytes()
        self.assertEqual(self.succeeds("train", "-q", "--lines", "lines", "-o", "-"), saved)
        self.assertEqual(self.succeeds("train", "-q", "--lines", "-", "-o", "-",
                                       input=b"".join(LINES)), saved)
        self.assertEqual(Path("d").stat().st_mode & 0o777, 0o644)

        info, = json.loads(self.succeeds("info", "--json", "d"))
        self.assertEqual((info["size"], info["samples"]), (len(saved), 120))
        self.assertRegex(self.succeeds("info", "d").decode(),
                         f"(?s){info['dictionary']}.*{info['expected_length']:.9f}.*upper bound")
        stream = self.compressed(LINES[7], "-D", "d")
        self.assertEqual(self.succeeds("-d", "-D", "d", input=stream), LINES[7])
        self.fails("-d", input=stream, saying=f"needs dictionary {info['dictionary']}")

    def test_few_samples_get_a_warning_or_an_error(self):
        said = self.run_tool("train", "--lines", "-", "-o", "d", input=b"".join(LINES[:40])).stderr
        self.assertIn(b"so few samples", said)
        self.fails("train", "lines", "-o", "e", saying="too few samples.*--lines")

    def test_a_failure_leaves_every_file_as_it_was(self):
        self.fails("train", "--lines", "lines", "missing", "-o", "d", saying="missing")
        self.fails("train", "--lines", "lines", "-o", "a", saying="exists")
        self.fails("train", "-f", "--lines", "lines", "-o", "lines", saying="both a sample and")
        self.fails("train", "--size", "1K", "lines", "-o", "d", saying="4 KiB", status=2)
