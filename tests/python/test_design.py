"""design()."""

import collections
import signal
import subprocess
import sys
import time
import unittest
from decimal import Decimal
from fractions import Fraction

import aivfz
from support import PATIENCE, InScratch, optional

OPTIMUM = Fraction(703, 334)  # The paper's example: 0.6, 0.3 and 0.1 with 7 codewords.
CHAIN = [[9, 1], [2, 8]]


def exact_length(weights, size=7, **options):
    return aivfz.design(weights, size, exact=True, **options).expected_length_exact


class Memoryless(InScratch):
    def test_every_way_to_give_the_same_source(self):
        for weights in ([6, 3, 1], (0.1, 0.6, 0, 0.3),
                        iter(["3/5", Decimal(".3"), Fraction(1, 10)]),
                        collections.Counter("abaabacaab"), [n * 10**5000 for n in (6, 3, 1)]):
            self.assertEqual(exact_length(weights), OPTIMUM)
        self.assertEqual(exact_length([6, 3, 1], solver="ellipsoid"), OPTIMUM)

    def test_arrays_and_tables(self):
        numpy, pandas = optional("numpy"), optional("pandas")
        for weights in (numpy.array([6, 3, 1], "u1"), numpy.array([0.6, 0.3, 0.1], "f4"),
                        pandas.Series(list("abaabacaab")).value_counts()):
            self.assertEqual(exact_length(weights), OPTIMUM)
        for rows in (numpy.array(CHAIN), pandas.DataFrame(CHAIN, list("xy"), list("xy"))):
            self.assertEqual(exact_length(rows), exact_length(CHAIN))

    def test_only_exact_arithmetic_is_proof(self):
        plain = aivfz.design([6, 3, 1], 7)
        self.assertEqual((plain.proven_optimal, plain.expected_length_exact, plain.certificate),
                         (False, None, None))
        self.assertAlmostEqual(plain.expected_length, 703 / 334)
        self.assertAlmostEqual(plain.tunstall_length, 1.96)
        self.assertEqual(aivfz.design([5, 0], exact=True).trees, [])

    def test_the_certificate_levels_every_dictionary(self):
        code = aivfz.design({"c": 1, "a": 6, "b": 3}, 7, exact=True)
        self.assertEqual(list(code.symbols), ["a", "b", "c"])
        self.assertEqual(code.dictionary()[0].symbols[0], "a")
        for tree in code.trees:
            cost = sum(word.probability * (len(word.symbols) + code.certificate[word.next_type])
                       for word in code.dictionary(tree.type))
            self.assertAlmostEqual(cost - code.certificate[tree.type], 703 / 334)
        self.assertRaises(ValueError, code.dictionary, 9)

    def test_fractions_of_thousands_of_digits(self):
        code = aivfz.design([10**400 + 1, 10**398 + 3], 32, exact=True)
        self.assertGreater(code.expected_length_exact.denominator, 10**4300)
        self.assertAlmostEqual(float(code.expected_length_exact), code.expected_length)
        self.assertLess(len(repr(code)), 500)

    def test_dot(self):
        dot = aivfz.design({'"&': 6, "\n": 3, 7: 1}, 7).to_dot()
        for label in (r'" \"&amp;"', r'''" '\\n'"''', '" 7"'):
            self.assertIn(label, dot)

    def test_errors(self):
        for weights, options, kind, cause in (
            ([1, -1], {}, ValueError, "negative"),
            ([1, float("nan")], {}, ValueError, "not a number"),
            ([], {}, ValueError, "weight"),
            (b"text", {}, TypeError, "Counter"),
            ([1, None], {}, TypeError, "NoneType"),
            ([1, [1]], {}, TypeError, "rows"),
            ([2, 1], {"size": 1}, ValueError, "2 to 4096"),
            ([2, 1], {"types": [-1]}, ValueError, "range"),
            ([2, 1], {"next_states": [[0, 0]]}, ValueError, "row"),
            ({"a": {"b": 1}}, {}, ValueError, "'b' follows 'a'"),
            ([[1, 0], [0, 1]], {}, ValueError, "reducible"),
            ([20, 11, 7, 5, 3], {"size": 4, "types": [0]}, aivfz.InfeasibleError, "no code"),
            (range(1, 4097), {"size": 4096, "solver": "ellipsoid"}, aivfz.LimitError, "insist"),
        ):
            self.assertRaisesRegex(kind, cause, aivfz.design, weights, **options)

    def test_ctrl_c(self):
        script = ("import aivfz, signal; signal.signal(signal.SIGINT, signal.default_int_handler);"
                  "print(flush=True); aivfz.design(range(999, 1599), 64, solver='ellipsoid',"
                  "insist=True)")
        process = self.enterContext(subprocess.Popen(
            [sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.PIPE))
        self.addCleanup(process.kill)
        process.stdout.readline()
        time.sleep(0.5)
        process.send_signal(signal.SIGINT)
        self.assertRegex(process.communicate(timeout=PATIENCE)[1],
                         rb"(?s)_native.Design.*KeyboardInterrupt")


class Markov(unittest.TestCase):
    def test_memory_pays(self):
        code = aivfz.design(CHAIN, 16)
        self.assertAlmostEqual(code.entropy, 0.5533, places=4)
        self.assertAlmostEqual(code.memoryless_length, aivfz.design([2, 1], 16).expected_length)
        self.assertGreater(code.expected_length, 1.3 * code.memoryless_length)

    def test_equal_rows_are_a_source_without_memory(self):
        self.assertEqual(exact_length([[6, 3, 1]] * 3), OPTIMUM)
        self.assertEqual(exact_length([[6, 3, 1]], next_states=[[0, 0, 0]]), OPTIMUM)

    def test_named_rows(self):
        rows = {"sun": {"rain": 1, "sun": 9}, "rain": {"sun": 2, "rain": 8}, "fog": {"sun": 1}}
        code = aivfz.design(rows, 7, exact=True)
        self.assertEqual(code.expected_length_exact, exact_length(CHAIN))
        self.assertEqual([tree.state for tree in code.trees], ["sun", "rain"])
        self.assertAlmostEqual(code.symbols["sun"], 2 / 3)
