"""The shared library exports the public API, all of it and nothing else."""

import os
import re
import subprocess
import unittest
from pathlib import Path

from declarations import soname

INCLUDE = Path(__file__).resolve().parents[2] / "lib" / "include"
HEADERS = "".join(path.read_text() for path in INCLUDE.rglob("*.h*"))
FUNCTIONS = set(re.findall(r"^ *(?:\[\[nodiscard]] )?AIVF_API [^(;]*?(\w+)\(", HEADERS, re.M))
CLASSES = set(re.findall(r"(?:class|struct) AIVF_API (\w+)", HEADERS))


def readelf(*args):
    return subprocess.check_output(["readelf", "--wide", "--demangle", *args], text=True)


def defined_symbols(table, path, bindings):
    row = rf"^ *\d+: \w+ +\w+ \w+ +(?:{bindings}) +DEFAULT +\d+ ([^@\n]+)"
    return set(re.findall(row, readelf(table, path), re.M))


def is_public(symbol):
    name = re.sub(r"^(typeinfo|typeinfo name|vtable) for |\[abi:\w+\]", "", symbol)
    parts = name.split("(")[0].split("::")
    if "::Impl" in symbol or "aivf::detail::" in symbol:
        return False
    if len(parts) == 1:
        return parts[0] in FUNCTIONS
    return parts[0] == "aivf" and (parts[1] in CLASSES or parts[-1] in FUNCTIONS)


class Exports(unittest.TestCase):
    def setUp(self):
        self.library = os.environ["AIVF_SHARED"]
        self.exported = defined_symbols("--dyn-syms", self.library, "GLOBAL|WEAK|UNIQUE")

    def test_nothing_else_is_exported(self):
        self.assertEqual([symbol for symbol in self.exported if not is_public(symbol)], [])

    def test_every_public_definition_is_exported(self):
        defined = defined_symbols("--syms", os.environ["AIVF_STATIC"], "GLOBAL")
        public = set(filter(is_public, defined))
        self.assertIn("aivf::version()", public)
        self.assertEqual(public - self.exported, set())

    def test_every_declared_function_is_exported(self):
        names = {re.match(r"(\w+::)*(\w+)", symbol)[2] for symbol in self.exported}
        self.assertIn("aivf_compress", FUNCTIONS)
        self.assertEqual(FUNCTIONS - names, set())

    def test_errors_can_be_caught_by_type(self):
        self.assertIn("typeinfo for aivf::Error", self.exported)

    def test_soname(self):
        self.assertIn(f"[libaivf.so.{soname()}]", readelf("--dynamic", self.library))


if __name__ == "__main__":
    unittest.main()
