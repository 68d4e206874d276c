"""The newest record of signatures is current, and every call in an earlier one still works."""

import inspect
import unittest
from pathlib import Path

import aivfz
from api_record import MODULES, can_import, lines

FOLDER = Path(__file__).parent / "signatures"
ABSENT = tuple(f"{module}." for module, (needed, _) in MODULES.items() if not can_import(needed))


def recorded(path):
    return [line for line in path.read_text().splitlines() if not line.startswith(ABSENT)]


def parameters_in(line):
    function = eval(f"lambda {line.partition('(')[2][:-1]}: None")
    return list(inspect.signature(function).parameters.values())


def serves(new_line, old_line):
    """Whether every call that the old line allows means the same under the new one."""
    if new_line.partition("(")[0] != old_line.partition("(")[0]:
        return False
    old, new = parameters_in(old_line), parameters_in(new_line)
    by_name = {each.name: each for each in new}
    for place, each in enumerate(old):
        twin = by_name.pop(each.name, None)
        if twin is None or twin.default != each.default:
            return False
        if each.kind == each.POSITIONAL_OR_KEYWORD and new[place:place + 1] != [each]:
            return False
    return all(each.default is not each.empty or each.kind == each.VAR_KEYWORD
               for each in by_name.values())


class Signatures(unittest.TestCase):
    def test_the_record_is_current(self):
        path = FOLDER / f"{aivfz.__version__.partition('.')[0]}.txt"
        self.assertEqual(sorted(lines()), recorded(path), "see tests/python/api_record.py")

    def test_released_calls_still_work(self):
        current = list(lines())
        self.assertIn(FOLDER / "2.txt", list(FOLDER.iterdir()))
        for path in FOLDER.iterdir():
            for old in recorded(path):
                self.assertTrue(any(serves(new, old) for new in current), f"{path.name}: {old}")

    def test_breaking_changes_are_noticed(self):
        old = "f(a, b=1, *, c=2)"
        self.assertTrue(serves("f(a, b=1, d=0, c=2, **more)", old))
        for new in ("g(a, b=1, *, c=2)", "f(a, b=0, *, c=2)", "f(a, *, b=1, c=2)", "f(a, b=1)",
                    "f(a, d=0, b=1, *, c=2)", "f(a, b=1, *, c=2, d)"):
            self.assertFalse(serves(new, old), new)
