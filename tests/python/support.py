"""What the package's tests share."""

import importlib
import importlib.util
import os
import random
import subprocess
import sys
import tempfile
import textwrap
import unittest
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
PATIENCE = 60
WORDS = [random.Random(seed).randbytes(5).hex().encode() for seed in range(999)]
TEXT = b"".join(b"line %d: %s\n" % line
                for line in enumerate(random.Random(1).choices(WORDS, k=30_000)))


def optional(name):
    """Imports a package that aivfz does not need, or skips the test."""
    if importlib.util.find_spec(name) is None:
        raise unittest.SkipTest(f"{name} is not installed")
    return importlib.import_module(name)


def zarr_of(major):
    zarr = optional("zarr")
    if not zarr.__version__.startswith(f"{major}."):
        raise unittest.SkipTest(f"Zarr {major} is not installed")
    return zarr


def damaged(stream, at):
    return stream[:at] + bytes([stream[at] ^ 1]) + stream[at + 1:]


class Pipe:
    """The least that a file object can be."""

    def __init__(self, data=b""):
        self.data = data

    def read(self, size):
        piece, self.data = self.data[:min(size, 999)], self.data[min(size, 999):]
        return piece

    def write(self, data):
        self.data += data


class InScratch(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(scratch.name)

    def enterContext(self, manager):
        """Python 3.10 lacks it."""
        self.addCleanup(manager.__exit__, None, None, None)
        return manager.__enter__()

    def run_alone(self, script, *arguments):
        """In a new interpreter, which must exit with 0. Returns what it printed."""
        done = subprocess.run([sys.executable, "-c", textwrap.dedent(script), *arguments],
                              capture_output=True, text=True, timeout=2 * PATIENCE)
        self.assertEqual(done.returncode, 0, (arguments, done.stderr))
        return done.stdout

    def assert_same(self, first, second):
        """Without a diff, which would take minutes."""
        self.assertTrue(first == second, f"{len(first)} and {len(second)} items differ")
