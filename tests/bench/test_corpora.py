"""The generators, the derivations and prepare.py, against a local server and mock registries."""

import functools
import gzip
import hashlib
import http.server
import io
import json
import os
import struct
import subprocess
import sys
import tarfile
import tempfile
import threading
import unittest
import zipfile
from pathlib import Path

CORPORA = Path(__file__).resolve().parents[2] / "corpora"
sys.path.insert(0, str(CORPORA))

import derivations  # noqa: E402
import generators  # noqa: E402
import origins  # noqa: E402

SIZE = 1 << 16


class Generators(unittest.TestCase):
    def assert_share(self, data, symbol, share):
        deviation = (share * (1 - share) / len(data)) ** 0.5
        self.assertAlmostEqual(data.count(symbol) / len(data), share, delta=4 * deviation)

    def test_distributions(self):
        geometric = generators.geometric(SIZE, "a", "0.8")
        zipf = generators.zipf(SIZE, "a")
        laplace = generators.laplace(SIZE, "a", "0.5")
        harmonic = sum(1 / k for k in range(1, 257))
        for k in range(4):
            self.assert_share(geometric, k, 0.8 * 0.2**k)
            self.assert_share(zipf, k, 1 / (k + 1) / harmonic)
            self.assert_share(laplace, 128 + k, 0.5**k / 3)
            self.assert_share(laplace, 128 - k, 0.5**k / 3)
        self.assertEqual(len(set(zipf)), 256)

    def test_the_seed_decides(self):
        self.assertEqual(generators.zipf(99, "a"), generators.zipf(99, "a"))
        self.assertNotEqual(generators.zipf(99, "a"), generators.zipf(99, "b"))

    def test_drift(self):
        data = generators.drifting(SIZE + 1, "a")
        self.assertEqual(len(data), SIZE + 1)
        self.assertAlmostEqual(sum(data[:1000]) / 1000, 96, delta=1)
        self.assertAlmostEqual(sum(data[-1000:]) / 1000, 127, delta=2)

    def test_bytes_are_the_manifests(self):
        entry = json.loads((CORPORA / "manifest.json").read_text())["files"][0]
        data = generators.GENERATORS[entry["generator"]](entry["size"], **entry["arguments"])
        self.assertEqual(hashlib.sha256(data).hexdigest(), entry["sha256"])


class Derivations(unittest.TestCase):
    def test_bf16_ties_go_to_even(self):
        words = struct.pack("<3I", 0x3F808000, 0x3F818000, 0x3F808001)
        self.assertEqual(derivations.round_to_bf16(words),
                         struct.pack("<3H", 0x3F80, 0x3F82, 0x3F81))

    def test_qualities(self):
        self.assertEqual(derivations.fastq_qualities(b"@a\nAC\n+\nI#\n@b\nG\n+\n5\n"), b"I#5")

    def test_whole_lines(self):
        self.assertEqual([derivations.whole_lines(b"a\nb\nc", n) for n in (3, 4)],
                         [b"a\n", b"a\nb\n"])

    def test_small_items(self):
        items = [{"é": "x" * size} for size in (1, 200, 201, 4000, 202)]
        index = json.dumps({"nsi": {"a": {"items": items[:2]}, "b": {"items": items[2:]}}})
        self.assertEqual(derivations.nsi_lines(index.encode(), 2).decode(),
                         "".join(f'{{"é":"{"x" * size}"}}\n' for size in (200, 202)))
        text = b"Description: " + b"x" * 200 + b"\n"
        index = b"".join(b"Package: %c\nMaintainer: M\n%s\n" % (name, text) for name in b"abc")
        with tarfile.open(fileobj=io.BytesIO(derivations.stanzas_tar(index, 2))) as tar:
            self.assertEqual(tar.getnames(), ["0000-a", "0001-c"])
            self.assertEqual(tar.extractfile("0001-c").read(), b"Package: c\n" + text)

    def test_columns(self):
        table = b"t,x,y\r\n1970-01-02 00:00:01,0.1,NA\r\n1969-12-31 23:59:59,2,3\r\n"
        self.assertEqual(derivations.csv_float64(table, "y", "x"), struct.pack("<3d", 3, 0.1, 2))
        self.assertEqual(derivations.csv_nanoseconds(table, "t"),
                         struct.pack("<2q", 86401 * 10**9, -10**9))

    def test_token_ids(self):
        self.assertEqual(derivations.jsonl_token_ids(b'{"q": "ab, c"}\n{"q": "c?? ab"}', "q"),
                         struct.pack("<7i", 0, 1, 2, 2, 3, 3, 0))

    def test_the_manifest_names_only_known_steps_and_origins(self):
        manifest = json.loads((CORPORA / "manifest.json").read_text())
        files = [entry for entry in manifest["files"] if "generator" not in entry]
        self.assertEqual({entry["origin"] for entry in files}, set(manifest["origins"]))
        self.assertEqual({step[0] for entry in files for step in entry.get("steps", [])},
                         set(derivations.STEPS))

    def test_categories(self):
        table = b"# Zz\n0001..0002 ; Lu # x\n0003 ; Ll\n0000 ; Cc\n"
        self.assertEqual(derivations.unicode_categories(table)[:4], bytes([0, 2, 2, 1]))


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, format, *args):
        self.server.requests.append(self.path)


class Prepare(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.root = Path(scratch.name)
        for folder in ("site", "bin"):
            (self.root / folder).mkdir()
        handler = functools.partial(QuietHandler, directory=self.root / "site")
        self.server = http.server.HTTPServer(("127.0.0.1", 0), handler)
        self.server.requests = []
        threading.Thread(target=self.server.serve_forever, args=(0.01,), daemon=True).start()
        self.addCleanup(self.server.server_close)
        self.addCleanup(self.server.shutdown)
        self.manifest = {"origins": {}, "files": []}

    def expect(self, name, content, origin, **more):
        self.manifest["origins"][name] = origin
        self.manifest["files"].append({"path": f"set/{name}", "origin": name,
                                       "sha256": hashlib.sha256(content).hexdigest(), **more})

    def web(self, archive):
        return {"kind": "web", "url": f"http://127.0.0.1:{self.server.server_port}/{archive}"}

    def pack(self, archive, member, content):
        path = self.root / "site" / archive
        if path.suffix == ".zip":
            with zipfile.ZipFile(path, "w") as zipped:
                zipped.writestr(member, content)
        else:
            with tarfile.open(path, "w:gz") as tar:
                info = tarfile.TarInfo(member)
                info.size = len(content)
                tar.addfile(info, io.BytesIO(content))
        return path

    def mock(self, command, script):
        path = self.root / "bin" / command
        path.write_text(f"#!/bin/sh\nPATH='{os.environ['PATH']}'\n{script}\n")
        path.chmod(0o755)

    def prepare(self, *flags, status=0):
        (self.root / "manifest").write_text(json.dumps(self.manifest))
        done = subprocess.run(
            [sys.executable, "-B", CORPORA / "prepare.py", "--manifest", self.root / "manifest",
             "--out", self.root / "out", *flags], capture_output=True, text=True,
            env={**os.environ, "PATH": str(self.root / "bin"), "no_proxy": "127.0.0.1"})
        self.assertEqual(done.returncode, status, done.stderr)
        self.assertNotIn("Traceback", done.stderr)
        return done.stderr

    def prepared(self):
        return {path.name: path.read_bytes() for path in self.root.glob("out/set/*")}

    def test_downloads_once_and_repairs(self):
        for name, archive in (("a", "a.zip"), ("b", "b.tar.gz")):
            self.pack(archive, f"inner/{name}", name.encode())
            self.expect(name, name.encode(), self.web(archive))
        self.prepare()
        (self.root / "out/set/b").write_bytes(b"damaged")
        self.prepare()
        self.assertEqual(self.prepared(), {"a": b"a", "b": b"b"})
        self.assertEqual(self.server.requests, ["/a.zip", "/b.tar.gz", "/b.tar.gz"])

    def test_members_of_a_web_folder_are_joined_after_the_head(self):
        for name in "xy":
            (self.root / "site" / name).write_text(f"#{name}")
        self.expect("a", b"P6yx", self.web(""), members=["y", "x"], steps=[["cut", 1]], head="P6")
        self.prepare()
        self.assertEqual(self.prepared(), {"a": b"P6yx"})

    def test_a_folder_of_an_archive_is_joined_in_order(self):
        files = {"./d/c": b"3", "./d/b.dat": b"-", "./d/a": b"12", "./da": b"-", "./d/e": b"45"}
        archive = origins.tar_of((name, 0, content) for name, content in files.items())
        (self.root / "site/p.tar").write_bytes(archive)
        self.expect("a", b"123", self.web("p.tar"), members=["d/"],
                    steps=[["join_files", 4, ".dat"]])
        self.prepare()
        self.assertEqual(self.prepared(), {"a": b"123"})

    def test_a_stand_in_is_announced_and_gives_way_to_the_measured_file(self):
        (self.root / "site/a log").write_bytes(b"public")
        self.expect("a", b"measured", self.web(""), members=["a log"], stand_in="it was altered")
        for _ in range(2):
            self.assertIn("set/a is a stand-in, unchecked: it was altered", self.prepare())
        self.assertEqual((self.prepared(), len(self.server.requests)), ({"a": b"public"}, 1))
        (self.root / "a").write_bytes(b"measured")
        self.assertNotIn("stand-in", self.prepare("--from", self.root / "a"))
        self.assertEqual(self.prepared(), {"a": b"measured"})

    def test_goes_on_past_what_cannot_be_had(self):
        (self.root / "site/page.zip").write_text("<html>")
        self.expect("gone", b"", self.web("gone.zip"))
        self.expect("page", b"", self.web("page.zip"))
        self.expect("node", b"", {"kind": "npm", "package": "p", "version": "1"})
        self.expect("good", b"1", self.web(self.pack("good.zip", "good", b"1").name))
        self.assertRegex(self.prepare(), "skipped set/gone.*404.*\nskipped set/page.*archive\n"
                                         "skipped set/node: npm is not installed")
        self.assertEqual(self.prepared(), {"good": b"1"})

    def test_wrong_content_is_rejected(self):
        self.expect("a", b"right", self.web(self.pack("a.zip", "a", b"wrong").name))
        self.assertIn("SHA-256", self.prepare(status=1))
        self.assertEqual(self.prepared(), {})

    def test_local_folder_without_downloads(self):
        self.pack("a.zip", "a", b"a")
        (self.root / "site/b").write_bytes(b"b")
        for name in "abc":
            self.expect(name, name.encode(), self.web("a.zip"))
        for flag in ("--no-web", "--offline"):
            said = self.prepare(flag, "--from", self.root / "site")
            self.assertIn(f"skipped set/c: {flag}", said)
        self.assertEqual(self.prepared(), {"a": b"a", "b": b"b"})
        self.assertEqual(self.server.requests, [])

    def test_packages_are_unpacked_and_derived(self):
        archive = self.pack("p.tgz", "./usr/f.gz", gzip.compress(b"head:body"))
        self.mock("apt-get", f"cp '{archive}' p.deb")
        self.mock("dpkg-deb", 'cat "$2"')
        self.mock("npm", f"cp '{archive}' .")
        for kind in ("debian", "npm"):
            self.expect(kind, b"body", {"kind": kind, "package": "p", "version": "1"},
                        members=["usr/f.gz"], steps=[["gunzip"], ["cut", 5]])
        self.prepare()
        self.assertEqual(self.prepared(), {"debian": b"body", "npm": b"body"})

    def test_a_silent_registry_is_asked_once(self):
        self.mock("apt-get", f"echo >>'{self.root}/calls'; echo 'E: Could not resolve' >&2; exit 9")
        for name in "ab":
            self.expect(name, b"", {"kind": "debian", "package": name, "version": "1"})
        self.assertRegex(self.prepare(), "set/a: .*Could not resolve\n.*set/b: .*cannot be reached")
        self.assertEqual((self.root / "calls").read_text(), "\n")

    def test_wrong_usage(self):
        self.assertIn("no corpus is called", self.prepare("nothing", status=2))
        self.assertIn("does not exist", self.prepare("--from", self.root / "none", status=2))


if __name__ == "__main__":
    unittest.main()
