"""No two of the library's types have the same name.

Nothing warns of that. The linker keeps one std::vector<T> for both types, so the program goes wrong
only where the compiler has not inlined it, as in a build without optimisation.
"""

import re
import unittest
from collections import defaultdict
from pathlib import Path

LIB = Path(__file__).resolve().parents[2] / "lib"
DEFINITION = re.compile(
    r"(?:struct|class|enum class|enum) (?:AIVF_API |alignas\(\w+\) )?([\w:]+)[^;<]*\{")


def shared_types(text):
    """The full names of the types that a formatted file defines outside unnamed namespaces."""
    namespaces = []
    for line in text.splitlines():
        if opening := re.fullmatch(r"namespace ?([\w:]*) \{", line):
            namespaces.append(opening[1])
        elif line.startswith("}  // namespace"):
            namespaces.pop()
        elif (definition := DEFINITION.match(line)) and all(namespaces):
            yield "::".join([*namespaces, definition[1]])


class Names(unittest.TestCase):
    def test_each_type_is_defined_in_one_file(self):
        files = defaultdict(set)
        for path in LIB.rglob("*.[ch]pp"):
            for name in shared_types(path.read_text("utf-8")):
                files[name].add(str(path.relative_to(LIB)))
        self.assertIn("aivf::Reader", files)
        self.assertEqual({name: paths for name, paths in files.items() if len(paths) > 1}, {})
