"""The library's folders depend on each other in one direction only."""

import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LIB = ROOT / "lib"

MAY_INCLUDE = {
    "base": set(),
    "code": {"base"},
    "design": {"base", "code"},
    "kernels": {"base", "code"},
    "transform": {"base"},
    "container": {"base", "code", "kernels", "transform"},
    "dictionary": {"base", "code", "container"},
    "plan": {"base", "code", "design", "kernels", "transform", "container"},
    "train": {"base", "code", "design", "kernels", "container", "dictionary", "plan"},
    "stream": {"base", "code", "kernels", "transform", "container", "dictionary", "plan", "train"},
    "c_api": set(),
}
# The files of lib/stream that write streams or codes. All its others read them.
WRITERS = {"compressor", "stream_writer", "shared_code", "block_checker", "item_writer"}


def sources(folder):
    return sorted(folder.rglob("*.[ch]pp"))


def includes(path):
    names = re.findall(r'^#include "([^"]+)"', path.read_text(), re.MULTILINE)
    return [LIB / name for name in names if (LIB / name).exists()]


def folder_of(path):
    return path.relative_to(LIB).parts[0]


def reached_from(paths):
    """With each header comes the file that implements it."""
    reached, pending = set(), list(paths)
    while pending:
        path = pending.pop()
        if path.exists() and path not in reached:
            reached.add(path)
            pending += [*includes(path), path.with_suffix(".cpp")]
    return reached


class Includes(unittest.TestCase):
    def test_each_folder_includes_only_those_below_it(self):
        for path in sources(LIB):
            folder = folder_of(path)
            if folder not in ("include", "pch"):
                with self.subTest(path=path):
                    used = set(map(folder_of, includes(path)))
                    self.assertEqual(used - MAY_INCLUDE[folder] - {folder}, set())

    def test_decoding_reaches_neither_the_planner_nor_the_designer(self):
        readers = [path for path in sources(LIB / "stream") if path.stem not in WRITERS]
        self.assertEqual(set(map(folder_of, reached_from(readers))),
                         {"base", "code", "container", "dictionary", "kernels", "stream",
                          "transform"})

    def test_clients_see_only_the_public_headers(self):
        for client in ("apps", "hdf5", "python"):
            for path in sources(ROOT / client):
                with self.subTest(path=path):
                    self.assertEqual(includes(path), [])
