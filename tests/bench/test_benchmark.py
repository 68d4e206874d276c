"""What aivfz-bench, named by the first argument, writes. Nothing here depends on speed."""

import array
import itertools
import json
import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

BENCH = sys.argv.pop(1)
SCRIPTS = Path(__file__).resolve().parents[2] / "bench"
TWO_BITS = bytes(random.Random(1).sample(b"ACGT" * 5000, 20000))


def by_row(table):
    return {line["row"]: line for line in table["rows"]}


class Benchmark(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.out = Path(scratch.name) / "out"
        self.data = Path(scratch.name) / "a<&b"
        self.data.mkdir()
        (self.data / "dna").write_bytes(TWO_BITS)

    def bench(self, *arguments, status=0):
        done = subprocess.run([BENCH, "--runs", "1", "--out", self.out, *arguments, self.data],
                              capture_output=True, encoding="utf-8")
        self.assertEqual(done.returncode, status, done.stderr)
        self.errors = done.stderr
        return json.loads((self.out / "results.json").read_text("utf-8")) if status < 2 else None

    def test_every_row_has_every_column(self):
        file, = self.bench()["files"]
        self.assertEqual((file["bytes"], file["entropy"]), (20000, 2))
        rows = by_row(file)
        self.assertLessEqual({"default", "aivfz-1", "aivfz-9", "bytes", "classic-8", "classic-12",
                              "tunstall-8", "tunstall-12", "zstd-1", "zstd-3", "zstd-9", "huff0",
                              "aivfz-4", "aivfz-6", "zstd-19", "markov",
                              "memcpy"}, set(rows))
        for row in rows.values():
            self.assertAlmostEqual(row["above_entropy_percent"], row["bytes"] / 50 - 100)
            self.assertAlmostEqual(row["size_vs_zstd3"], row["bytes"] / rows["zstd-3"]["bytes"])
            self.assertAlmostEqual(row["decompress_vs_zstd3"] * row["decompress_seconds"],
                                   rows["zstd-3"]["decompress_seconds"])
            self.assertAlmostEqual(row["compress_mb_per_s"] * row["compress_seconds"], 0.02)
        self.assertEqual(rows["memcpy"]["bytes"], 20000)
        self.assertTrue(5000 < rows["huff0"]["bytes"] < 5100)
        self.assertIsNotNone(rows["classic-8"]["design_ms"])
        self.assertIsNone(rows["zstd-3"]["design_ms"])

    def test_odd_files_and_totals(self):
        noise = random.Random(2).randbytes(1 << 17)
        contents = {b"empty": b"", b"-one byte": b"x", b"bad\xff\n|": bytes(999), b".hidden": b"x",
                    b"mixed": TWO_BITS * 14 + noise * 2 + bytes(1 << 18) + TWO_BITS * 14}
        for name, content in contents.items():
            (self.data / os.fsdecode(name)).write_bytes(content)
        results = self.bench("--rows", "default,bytes,zstd-3,huff0,memcpy", "--no-memory")
        files = {file["file"]: by_row(file) for file in results["files"]}
        self.assertEqual(set(files), {"dna", "empty", "-one byte", "bad\\xff\\x0a|", "mixed"})
        self.assertIsNone(files["empty"]["default"]["decompress_mb_per_s"])
        for name, total in by_row(results["totals"][0]).items():
            for key in ("bytes", "compress_seconds", "decompress_seconds"):
                self.assertAlmostEqual(total[key], sum(rows[name][key] for rows in files.values()))
            if name != "zstd-3":
                self.assertEqual(total["worst_size_vs_zstd3"],
                                 max(rows[name]["size_vs_zstd3"] or 0 for rows in files.values()))
        for plot in ("size-speed.svg", "redundancy.svg"):
            self.assertIn("huff0", ElementTree.parse(self.out / plot).getroot().itertext())
        self.assertIn("\n| dna | 20000 | 2.00 |", (self.out / "summary.md").read_text("utf-8"))

    def write_texts(self, sizes):
        words = random.Random(5).choices([b"%d, " % n**3 for n in range(300)], k=30000)
        for name, size in sizes.items():
            (self.data / name).write_bytes(b"".join(words)[:size])

    def test_totals_say_what_is_typical(self):
        self.write_texts({"a": 50, "b": 30000})
        results = self.bench("--no-memory")
        files = [by_row(file) for file in results["files"]]
        self.assertNotIn("aivfz-8", files[0])
        for name, total in by_row(results["totals"][0]).items():
            self.assertAlmostEqual(
                total["geometric_mean_vs_zstd3"],
                statistics.geometric_mean(rows[name]["size_vs_zstd3"] for rows in files))
            if "xz-6" in files[0]:
                self.assertEqual(total["files_below_xz6"],
                                 sum(rows[name]["bytes"] < rows["xz-6"]["bytes"] for rows in files))

    def test_any_row_against_any_peer(self):
        self.write_texts({"a": 50, "b": 3000, "c": 30000, "empty": 0})
        results = self.bench("--mode", "files,versus", "--rows", "aivfz-8,zstd-19", "--no-memory",
                             "--peer", "zstd-19")
        sizes = [[line["bytes"] for line in file["rows"]] for file in results["files"]]
        line, = results["versus"][0]["rows"]
        self.assertEqual((line["row"], line["files"]), ("aivfz-8", 4))
        ours, theirs = map(sum, zip(*sizes))
        self.assertAlmostEqual(line["size_total"], ours / theirs)
        files = results["versus_files"][0]["rows"][:4]
        for key, worst in (("size", max), ("compress", min), ("decompress", min)):
            ratios = [file[f"{key}_vs_peer"] for file in files]
            self.assertAlmostEqual(line[f"{key}_median"], statistics.median(ratios))
            self.assertEqual(line[f"{key}_worst"], worst(ratios))
        self.assertEqual(line["slow"], sum(file["slow"] == "yes" for file in files))

    def test_a_sample_has_a_few_files_of_each_suffix_and_size(self):
        self.write_texts({f"{n}.txt": 100 + n for n in range(30)})
        self.write_texts({f"lib.so.{n}": 4096 for n in range(5)})
        self.write_texts({"rare.c": 9, "empty.h": 0, "large.txt": 65537})
        (self.data / "link.py").symlink_to("dna")

        def sample(*flags):
            table, = self.bench("--mode", "sample", *flags)["sample"]
            paths = (self.out / "sample.txt").read_text().splitlines()
            return {line["group"]: line["files"] for line in table["rows"]}, paths

        counts, paths = sample()
        self.assertEqual(counts, {"up to 4 KiB": 7, "16 to 64 KiB": 1, "over 64 KiB": 1})
        self.assertEqual(sample("--seed", "1")[1], paths)
        self.assertNotEqual(sample("--seed", "2")[1], paths)
        paths = sample("--per-suffix", "2", "--per-class", "3")[1]
        self.assertEqual([".txt" in path for path in paths], [True, True, False, False, True])

    def test_uncoded_input_is_pointed_out(self):
        (self.data / "noise").write_bytes(random.Random(3).randbytes(9999))
        files = self.bench("--rows", "bytes", "--no-memory")["files"]
        self.assertEqual([file["rows"][0]["stored_percent"] for file in files], [None, 100])

    def test_checksums_go_off_on_all_sides(self):
        on, off = (by_row(self.bench("--rows", "zstd-3,huff0,bytes", *flags)["files"][0])
                   for flags in ([], ["--no-checksum"]))
        self.assertEqual(on["zstd-3"]["bytes"] - off["zstd-3"]["bytes"], 4)
        self.assertEqual(on["huff0"]["bytes"] - off["huff0"]["bytes"], 8)
        self.assertLessEqual(off["bytes"]["bytes"], on["bytes"]["bytes"])

    @unittest.skipUnless(sys.platform == "linux", "peak memory is read from /proc")
    def test_memory_is_the_codecs_own(self):
        (self.data / "dna").write_bytes(TWO_BITS * 100)
        rows = by_row(self.bench("--rows", "zstd-9,memcpy")["files"][0])
        self.assertGreater(rows["zstd-9"]["compress_peak_mib"],
                           rows["memcpy"]["compress_peak_mib"] + 2)

    def test_a_missing_file_does_not_stop_the_rest(self):
        results = self.bench("--rows", "memcpy", self.data / "absent", status=1)
        self.assertIn("absent: No such file", self.errors)
        self.assertEqual(len(results["files"]), 1)

    def test_order_1_rans_uses_the_previous_byte(self):
        (self.data / "dna").write_bytes(b"".join(bytes([x, x + 32]) for x in TWO_BITS))
        rows = by_row(self.bench("--no-memory")["files"][0])
        if "rans-o1" not in rows:
            self.skipTest("needs htscodecs")
        self.assertAlmostEqual(rows["rans-o1"]["bytes"] / rows["rans"]["bytes"], 1 / 3, delta=0.02)

    def test_pieces_are_streams_of_their_own(self):
        (self.data / "dna").write_bytes(TWO_BITS[:4096])
        whole = by_row(self.bench("--rows", "default,zstd-3")["files"][0])["default"]
        (self.data / "dna").write_bytes(TWO_BITS[:4096] * 5)
        small, medium, large = self.bench("--mode", "pieces")["pieces"]
        self.assertEqual((small["piece_bytes"], large["piece_bytes"]), (4096, 65536))
        total = small["rows"][-1]
        self.assertEqual((total["file"], total["bytes"]), ("total", 5 * whole["bytes"]))
        self.assertAlmostEqual(total["size_vs_zstd3"], whole["size_vs_zstd3"])

    def test_regret_and_levels(self):
        steps = random.Random(4).choices(range(-9, 10), k=20000)
        (self.data / "dna").write_bytes(array.array("i", itertools.accumulate(steps)).tobytes())
        rows = by_row(self.bench("--rows", "default,aivfz-9")["files"][0])
        results = self.bench("--mode", "regret,levels")
        for table, row in zip(results["regret"], ("default", "aivfz-9"), strict=True):
            line, = table["rows"]
            self.assertEqual((line["auto_bytes"], line["best"]), (rows[row]["bytes"], "delta32"))
            self.assertAlmostEqual(line["regret_percent"],
                                   100 * line["auto_bytes"] / line["best_bytes"] - 100)
        line, = results["levels"][0]["rows"]
        sizes = [line[f"bytes_{level}"] for level in range(1, 10)]
        self.assertEqual(sizes[2], rows["default"]["bytes"])
        rise = max(high / low for low, high in itertools.combinations(sizes, 2))
        self.assertAlmostEqual(line["rise_percent"], max(0, 100 * rise - 100))
        self.assertEqual(line["over_limit"], "yes" if rise > 1.02 else None)

    def test_seeking_and_long_matches(self):
        results = self.bench("--mode", "seek,long", "--size", "1")
        self.assertGreater(results["seek"][0]["rows"][-1]["reads_vs_zstd3"], 0)
        short, long = results["opening"][0]["rows"]
        self.assertGreater(long["blocks"], 100 * short["blocks"])
        self.assertLess(long["fetched_bytes"], short["fetched_bytes"] + 8192)
        noise = results["long"][0]["rows"][0]
        self.assertLess(noise["bytes"], 1.01 * noise["bytes_once"])

    def test_wrong_usage(self):
        for arguments in (["--rows", "gzip"], ["--mode", "none"], ["--size", "0"],
                          ["--peer", "gzip"], ["--per-suffix", "0"]):
            self.bench(*arguments, status=2)

    def test_dictionaries(self):
        rows = (f'{{"id": {n * n}, "colour": "{["red", "teal"][n % 3 % 2]}"}}\n'
                for n in range(400))
        (self.data / "rows").write_text("".join(rows))
        results = self.bench("--mode", "dictionary,training", "--size", "1")
        line, = results["dictionary"][0]["rows"]
        self.assertEqual((line["file"], line["items"]), ("rows", 200))
        self.assertLess(line["item_bytes"], line["zstd_item_bytes"])
        self.assertGreater(line["one_state"], 1)
        self.assertGreaterEqual(results["training"][0]["rows"][0]["bytes"], 1 << 20)

    def test_other_modes(self):
        results = self.bench("--mode", "threads,scaling,design", "--size", "1", "--rows", "bytes")
        for mode in ("threads", "scaling"):
            self.assertEqual(results[mode][0]["bytes"], 1 << 20)
            self.assertEqual([line["direction"] for line in results[mode][0]["rows"]],
                             ["compress", "decode"])
        self.assertEqual(results["design"][0]["rows"][0]["symbols"], 4)

    @unittest.skipUnless(shutil.which("zstd"), "needs the zstd command")
    def test_startup_verifies_the_round_trip(self):
        line, = self.bench("--mode", "startup", "--tool", "zstd")["startup"][0]["rows"]
        self.assertEqual((line["bytes"], line["aivfz_bytes"]), (4096, line["zstd_bytes"]))
        self.bench("--mode", "startup", "--tool", "echo", status=1)
        self.assertIn("changed the data", self.errors)

    @unittest.skipUnless(shutil.which("zstd"), "needs the zstd command")
    def test_clp_is_told_apart_by_what_it_gives_back(self):
        # This mock refuses what is not JSON, and drops spaces, as clp-s does.
        clp = self.data / "clp-s"
        clp.write_text("""#!/bin/sh
            if [ "$1" = c ]; then grep -q '{' "$4" && mkdir "$3" && tr -d ' ' <"$4" >"$3/a"
            else cp -r "$3" "$4"; fi""")
        clp.chmod(0o755)
        files = {"minified": '{"a":1}', "spaced": '{"a": 1}', "log": "a line"}
        for name, text in files.items():
            (self.data / name).write_text(text)
        table = subprocess.check_output(
            [sys.executable, SCRIPTS / "clp_sizes.py", "--clp", clp, "--tool", "zstd", *files],
            cwd=self.data)
        self.assertRegex(table.decode(), r"minified \| 1.000 \| 0.350 \| the same bytes.*\n"
                                         r".*spaced.*other bytes.*\n.*log.*refuses")

    @unittest.skipUnless(shutil.which("zstd"), "needs the zstd command")
    def test_a_checkpoint_is_verified(self):
        right, wrong = (subprocess.run([SCRIPTS / "checkpoint.sh", self.data / "dna"], text=True,
                                       env={**os.environ, "AIVFZ": tool}, capture_output=True)
                        for tool in ("zstd", "echo"))
        self.assertRegex(right.stdout, r"\| bytes \| (\d+) \| \1 \| 1.000 \|")
        self.assertEqual((right.returncode, wrong.returncode, wrong.stdout), (0, 1, ""))


if __name__ == "__main__":
    unittest.main()
