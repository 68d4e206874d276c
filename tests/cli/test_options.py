"""Options reach the codec, and wrong ones are usage errors."""

import json
from pathlib import Path

from harness import TEXT, ToolTest

PROJECT = Path(__file__).resolve().parents[2]


class Options(ToolTest):
    def info_after_round_trip(self, *args, data=TEXT):
        stream = self.compressed(data, *args)
        self.assertEqual(self.succeeds("-d", input=stream), data)
        return json.loads(self.succeeds("info", "--json", input=stream))[0]

    def code_of(self, *args):
        return self.info_after_round_trip(*args)["codes"][0]

    def test_models(self):
        data = TEXT[:20000] * 2
        for model in self.models()[1:]:
            info = self.info_after_round_trip("--model", model, data=data)
            name = "bytes" if model == "markov" else model  # Its states are the code's.
            self.assertIn(name, [used["name"].split()[0] for used in info["models"]])
        info = self.info_after_round_trip("--model=delta16", "--stride=2", data=data)
        self.assertIn("delta16 stride 2", [used["name"] for used in info["models"]])

    def test_levels(self):
        data = b"".join(path.read_bytes() for path in sorted(PROJECT.glob("tests/cli/*.py")))
        sizes = [self.info_after_round_trip(f"-{n}c", data=data) for n in (1, 9)]
        self.assertLess(sizes[1]["compressed_bytes"], sizes[0]["compressed_bytes"])
        self.assertEqual(self.compressed(data, "-3", "--model=auto"), self.compressed(data))

    def test_states(self):
        data = b"".join(path.read_bytes() for path in sorted(PROJECT.glob("docs/*.md"))) * 4

        def most_states(*args):
            info = self.info_after_round_trip(*args, data=data)
            return max(code["most_states"] for code in info["codes"])

        self.assertGreater(most_states("--model=markov"), 4)
        self.assertIn(most_states("--model=markov", "--states=4"), (2, 3, 4))
        self.assertEqual((most_states("--model=bytes"), most_states("--states=1")), (1, 1))

    def test_blocks(self):
        self.assertEqual(self.info_after_round_trip("--block-size", "16K")["blocks"], 4)
        self.assertEqual(self.info_after_round_trip("--long", data=TEXT * 200)["blocks"], 1)

    def test_codes(self):
        for bits in (4, 12):
            self.assertEqual(self.code_of("--bits", str(bits))["bits"], bits)
        for shape in ("ladder", "huffman"):
            self.assertEqual(self.code_of("--shape", shape)["shape"], shape)
        self.assertEqual(self.code_of("--tunstall")["most_trees"], 1)
        self.assertTrue(self.code_of("--solver", "auto", "--insist")["stored_trees"])
        self.assertFalse(self.info_after_round_trip("--no-check")["checksum"])

    def test_classic(self):
        spelled_out = ("--model", "bytes", "--shape", "ladder", "--solver", "auto")
        self.assertEqual(self.compressed(TEXT, "--classic"), self.compressed(TEXT, *spelled_out))
        self.assertGreater(self.code_of("--classic")["most_trees"], 3)
        self.assertEqual(self.code_of("--classic", "--trees", "2")["most_trees"], 2)
        self.assertEqual(self.code_of("--classic", "--types", "0,1,3")["most_trees"], 3)
        self.assertEqual(self.code_of("--bits", "6", "--classic", *spelled_out)["bits"], 6)

    def test_wrong_usage(self):
        for line, cause in {
            "--nonsense": "unknown option --nonsense",
            "-kx": "unknown option -x",
            "--bits": "--bits needs a value",
            "-o": "-o needs a value",
            "--rm=no": "--rm takes no value",
            "-0": "level.*1 to 9",
            "-c12": "level.*'12'",
            "--bits 3": "4 to 12",
            "--bits 8x": "4 to 12",
            "-T -1": "-T takes",
            "-T 99999999999999999999": "-T takes",
            "--trees 0": "--trees takes",
            "--types 0,,1": "--types takes",
            "--types 1,2": "0",
            "--trees 2 --types 0,1": "drop one",
            "--model zip": "one of auto, bytes",
            "--shape round": "ladder",
            "--solver simplex": "ellipsoid",
            "--stride 0": "--stride takes",
            "--stride 2 --model lz": "stride",
            "--memory 1.5G": "a size such as",
            "--memory 99999999999T": "a size such as",
            "--classic --model lz": "--classic means",
            "--shape huffman --classic": "--classic means",
            "--classic --tunstall": "drop one",
            "--json": "--json is for",
            "-c -o b": "drop one",
            "-o b a": "one input",
            "-r -o b": "one input",
            "--block-size 15K": "16K to 64M",
            "--block-size 65M": "16K to 64M",
            "--range 0:1": "--range is for",
            "-d --range 0:1 --rm": "--rm would lose",
            "-d --range 5": "OFFSET:LENGTH",
            "-d --range 1:2:": "OFFSET:LENGTH",
            "-d --range=-1:2": "OFFSET:LENGTH",
            "-d --range 0:99999999999G": "OFFSET:LENGTH",
            "--states 0": "1 to 64",
            "-l -t": "drop one",
            "--suffix=": "-S takes",
            "-S /x": "-S takes",
            "--output-dir=": "needs a name",
            "--output-dir d -c": "drop one",
            "--output-dir d -l": "--output-dir is for",
            "--flush-timeout 1s": "--flush-timeout takes",
            "-t -o b": "-o is for",
        }.items():
            with self.subTest(line):
                self.fails("a", *line.split(), status=2, saying=cause)
        for command, flag in (("compress", "-d"), ("decompress", "-z"), ("test", "-l")):
            self.fails(command, flag, "a", status=2, saying="contradicts")
        self.fails("-v", "compress", "a", status=2, saying="must come before")

    def test_new_options_leave_old_abbreviations_alone(self):
        self.succeeds("--out=b", "--f", "--no", "--b", "6", "--c", "a")
        self.assertEqual(Path("b").read_bytes(),
                         self.compressed(TEXT, "--no-check", "--bits=6", "--classic"))
        for short, whole in (("--tree 2", "--trees 2"), ("--tree=2", "--trees 2"), ("--fa", "-1")):
            self.assertEqual(self.compressed(TEXT, *short.split()),
                             self.compressed(TEXT, *whole.split()))
        self.assertIn(b"1 stream", self.succeeds("--li", "b"))

    def test_a_file_named_train_is_still_compressed(self):
        self.fails("train", "a", status=2, saying="train needs -o")
        Path("train").write_bytes(TEXT)
        self.succeeds("train")
        self.succeeds("train", "-o", "b")
        self.assertEqual([self.content_of("train.aivf"), self.content_of("b")], [TEXT, TEXT])
        self.fails("train", "a", "-o", "c", saying="--lines")

    def test_format(self):
        for options, version in (([], 3), (["--format=2"], 2), (["--format=9"], 3)):
            stream = self.compressed(TEXT, *options)
            self.assertEqual((stream[4], self.succeeds("-d", input=stream)), (version, TEXT))
        self.fails("--format=1", "a", status=2, saying="--format takes")

    def test_version(self):
        self.assertRegex(self.succeeds("-V"), rb"\Aaivfz \d+\.\d+\.\d+\n\Z")
