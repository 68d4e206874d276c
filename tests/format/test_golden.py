"""The tool and the plain decoder read the golden streams, the page's example and fresh output."""

import hashlib
import os
import re
import subprocess
from pathlib import Path

from built_streams import BUILT
from contents import bell_bytes, floats, geometric, noise, waves, words
from harness import AIVFZ, ToolTest
from plain.codes import load_saved_code
from plain.streams import decode
from recipes import COMMANDS

HERE = Path(__file__).resolve().parent
GOLDEN = HERE / "golden"
SUMS = dict(line.split()[::-1] for line in (GOLDEN / "contents.sha256").read_text().splitlines())
STREAMS = {path.stem: path.read_bytes() for path in GOLDEN.glob("*.aivf")}

STRUCTURES = {
    "checksums", "empty stream", "concatenated streams", "optional record",
    "compact stream", "bare compact stream",
    "page of blocks", "page of pages", "page with earlier definitions",
    "several parts", "several codes in a block", "code reused", "slot redefined",
    *(f"model {model}" for model in range(12)),
    "UTF-16 in byte order 0", "UTF-16 in byte order 1",
    "big-endian elements", "multiples", "decimals of 4 bytes", "decimals of 8 bytes", "correction",
    "exception", "indexes of 1 bytes", "indexes of 2 bytes", "machine 0", "machine 1",
    *(f"form {form}" for form in range(4)),
    "symbol stream without symbols", "run of 255 or more", "stored slice", "constant slice",
    "new offset", *(f"recent offset {k}" for k in range(3)),
    *(f"{what} with a {how}" for what in ("literal count", "match length")
      for how in ("byte", "varint")),
    "match into an earlier part", "match that overlaps itself",
    "stride 1", "wider stride", "two strides", "bytes after the last element",
    *(f"{shape}, {splits} splits" for shape in ("ladder", "Huffman shape")
      for splits in ("proportional", "stored")),
    *(f"{r} raw bits" for r in range(7)),
    "squared levels", "level differences", "stop with spare codewords", "empty word",
    "unused codewords", "several states", "levels as powers",
    *(f"types without trees, {splits} splits" for splits in ("proportional", "stored")),
    "gap", *(f"list of form {form}" for form in range(4)), "literal in kind 2", "literal in kind 3",
    *(f"column of kind {kind}" for kind in range(6)),
    *(f"integers of {width} bytes" for width in (0, 1, "several")),
    *(f"{which} base" for which in ("no", "earlier", "own", "later")),
}
FEATURES = STRUCTURES | {
    "no checksums", "word over 32 symbols", "word over 255 symbols",
    *(f"{bits}-bit codewords" for bits in range(4, 13)),
    *(f"width {w}, transform {t}" for w in (1, 2, 3, 4, 8) for t in range(3)),
}


def sha256(data):
    return hashlib.sha256(data).hexdigest()


def kernels():
    """An environment for each kernel that this CPU runs."""
    for kernel in "portable", "avx2", "avx512":
        environment = dict(os.environ, AIVF_KERNEL=kernel)
        probe = subprocess.run([AIVFZ], input=b"", env=environment, capture_output=True)
        if kernel == "portable" or b"AIVF_KERNEL" not in probe.stderr:
            yield environment


class Golden(ToolTest):
    def test_each_stream_has_a_recipe_and_a_sum(self):
        self.assertEqual(STREAMS.keys(), SUMS.keys())
        self.assertEqual(STREAMS.keys(), COMMANDS.keys() | BUILT.keys())

    def test_the_tool_reads_them_with_every_kernel(self):
        for name, stream in STREAMS.items():
            Path(name + ".aivf").write_bytes(stream)
        for environment in kernels():
            self.succeeds("-d", *(name + ".aivf" for name in STREAMS), env=environment)
            for name in STREAMS:
                with self.subTest(name, kernel=environment["AIVF_KERNEL"]):
                    self.assertEqual(sha256(Path(name).read_bytes()), SUMS[name])
                Path(name).unlink()

    def test_the_plain_decoder_reads_them_and_meets_every_feature(self):
        seen, seen_in_small = set(), set()
        for name, stream in STREAMS.items():
            features = set()
            with self.subTest(name):
                self.assertEqual(sha256(decode(stream, features)), SUMS[name])
            seen |= features
            if len(stream) <= 600 and "checksums" in features:
                seen_in_small |= features
        self.assertEqual(seen, FEATURES)
        # These are the streams whose every bit tests/hostile/damage_test.cpp flips.
        self.assertEqual(STRUCTURES - seen_in_small, set())

    def test_the_plain_decoder_reads_the_shared_code(self):
        saved, encoded, content = (
            (GOLDEN / f"shared.{part}").read_bytes() for part in ("code", "encoded", "content"))
        self.assertEqual(load_saved_code(saved).decode(encoded, len(content), set()), content)


class Page(ToolTest):
    def test_the_worked_example(self):
        example = (HERE / "../../docs/format.md").read_text().split("## A worked example")[1]
        stream = bytes.fromhex(" ".join(re.findall(r"^\| `([0-9a-f ]+)` \|", example, re.M)))
        content = re.search(r"printf (\w+)", example)[1].encode()
        self.assertEqual(decode(stream, set()), content)
        self.assertEqual(self.succeeds("-d", input=stream), content)
        words_shown = re.findall(r"`(\w+)`", re.search(r"^\| word \|.*", example, re.M)[0])
        self.assertEqual("".join(words_shown).encode(), content + b"aa")


class FreshOutput(ToolTest):
    def check(self, content, *options):
        self.assertEqual(sha256(decode(self.compressed(content, *options), set())), sha256(content))

    def test_the_recipes(self):
        for name, (options, content) in COMMANDS.items():
            with self.subTest(name):
                self.check(content, *options.split())

    def test_format_2_has_only_what_version_2_does(self):
        for name, (options, content) in COMMANDS.items():
            if not name.startswith("auto-"):
                continue
            with self.subTest(name):
                stream, seen = self.compressed(content, *options.split(), "--format", "2"), set()
                self.assertEqual(stream[4], 2)
                self.assertEqual(sha256(decode(stream, seen)), sha256(content))
                if name in ("auto-reads", "auto-readings"):
                    self.assertIn("model 3", seen)

    def test_mixed_content(self):
        content = (words(90_000) + floats(20_000, "f") + noise(20_000) + waves(40_000, 2, 2)
                   + bell_bytes(70_000) + geometric(70_000, 0.97) + words(9000))
        for level in "-1", "-3", "-9":
            with self.subTest(level):
                self.check(content, level)

    def test_several_blocks(self):
        self.check(geometric(100_000, 0.9) * 43 + words(5000), "--model", "bytes")
