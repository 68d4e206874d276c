"""compress(), decompress() and decompress_into(), without NumPy."""

import array
import ctypes
import gzip
import mmap
import os
import pickle
import subprocess
import sys
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import aivfz
from support import PATIENCE, TEXT, InScratch, damaged


class Buffers(InScratch):
    def test_any_buffer(self):
        mapped = self.enterContext(mmap.mmap(-1, 5000))
        for data in (b"", b"x", TEXT, bytearray(TEXT), memoryview(TEXT)[5:], memoryview(TEXT)[::-3],
                     array.array("d", range(999)), array.array("i"), mapped, ctypes.c_double(1),
                     (ctypes.c_int16.__ctype_be__ * 3 * 2)((1, 2, 3))):
            stream = aivfz.compress(data)
            self.assertIs(type(stream), bytes)
            self.assert_same(aivfz.decompress(bytearray(stream)), memoryview(data).tobytes())
        for data in ("text", None, 5, [1], (ctypes.py_object * 1)(1)):
            self.assertRaises(TypeError, aivfz.compress, data)

    def test_options_reach_the_compressor(self):
        plain = aivfz.compress(TEXT)
        for options in ({"level": 9}, {"model": "bytes"}, {"model": "delta8", "stride": 3},
                        {"block_size": 1 << 14}, {"checksum": False}, {"bits": 6},
                        {"shape": "ladder", "solver": "iterative"}):
            stream = aivfz.compress(TEXT, **options)
            self.assertFalse(stream == plain, options)
            self.assert_same(aivfz.decompress(stream, threads=2), TEXT)
        self.assert_same(aivfz.compress(TEXT, 3, threads=0), plain)
        self.assertLess(len(aivfz.compress(TEXT, model="markov")),
                        len(aivfz.compress(TEXT, model="markov", states=1)))
        zeros = bytes(9 << 20)
        self.assertLess(len(aivfz.compress(zeros, long=True)), len(aivfz.compress(zeros)))

    def test_verify_and_format(self):
        self.assert_same(aivfz.compress(TEXT, verify=True), aivfz.compress(TEXT))
        earlier = aivfz.compress(TEXT, format=2)
        self.assertNotEqual(earlier[:8], aivfz.compress(TEXT)[:8])
        self.assert_same(aivfz.decompress(earlier), TEXT)

    def test_wrong_options(self):
        for options, cause in (({"level": 0}, "1 to 9"), ({"level": 2.5}, "level cannot be 2.5"),
                               ({"threads": -1}, "threads cannot be -1"), ({"stride": 2}, "delta"),
                               ({"model": "zip"}, "auto, bytes"), ({"shape": 1}, "ladder"),
                               ({"solver": "x"}, "ellipsoid"), ({"block_size": 5}, "block"),
                               ({"format": 1}, "format"), ({"verify": "x"}, "verify")):
            with self.assertRaisesRegex(aivfz.InvalidArgumentError, cause):
                aivfz.compress(b"", **options)
        self.assertRaisesRegex(TypeError, "levle", aivfz.compress, b"", levle=1)

    def test_concatenated_streams(self):
        self.assertEqual(aivfz.decompress(aivfz.compress(b"a") + aivfz.compress(b"b")), b"ab")

    def test_errors_by_kind(self):
        stream = aivfz.compress(TEXT)
        for data, kind in ((gzip.compress(TEXT), aivfz.FormatError), (b"", aivfz.TruncatedError),
                           (stream + TEXT, aivfz.FormatError), (stream[:-1], EOFError),
                           (damaged(stream, len(stream) // 2), aivfz.CorruptError)):
            with self.assertRaises(kind) as caught:
                aivfz.decompress(data)
            copy = pickle.loads(pickle.dumps(caught.exception))
            self.assertIsInstance(copy, aivfz.DataError)
            self.assertEqual(str(copy), str(caught.exception))
            self.assert_same(aivfz.decompress(stream), TEXT)

    def peak_memory(self, work):
        tracemalloc.start()
        self.addCleanup(tracemalloc.stop)
        work()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    def test_limits(self):
        stream = aivfz.compress(TEXT)
        self.assert_same(aivfz.decompress(stream, len(TEXT)), TEXT)
        for limits in ({"max_size": len(TEXT) - 1}, {"max_size": 0}, {"memory_limit": 1000}):
            self.assertRaises(aivfz.LimitError, aivfz.decompress, stream, **limits)
        self.assertRaises(ValueError, aivfz.decompress, stream, -1)
        bomb = aivfz.compress(bytes(4 << 20)) * 10_000
        self.assertLess(self.peak_memory(
            lambda: self.assertRaises(aivfz.LimitError, aivfz.decompress, bomb, 1 << 30)), 1 << 20)

    def test_nothing_is_copied(self):
        data = bytearray(os.urandom(1 << 20))
        stream = aivfz.compress(data)
        self.assertLess(self.peak_memory(lambda: aivfz.compress(data)), 1.1 * len(data))
        self.assertLess(self.peak_memory(lambda: aivfz.decompress(stream)), 1.1 * len(data))
        self.assertLess(self.peak_memory(lambda: aivfz.decompress_into(stream, data)), 10_000)

    def test_into(self):
        stream = aivfz.compress(b"abc")
        out = bytearray(b"12345")
        self.assertEqual((aivfz.decompress_into(stream, out), out), (3, b"abc45"))
        self.assertRaises(aivfz.LimitError, aivfz.decompress_into, stream, bytearray(2))
        for wrong in (b"12345", memoryview(out)[::2]):
            self.assertRaises(TypeError, aivfz.decompress_into, stream, wrong)
        both = bytearray(stream)
        self.assertRaisesRegex(ValueError, "overlaps", aivfz.decompress_into, both, both)

    def test_other_threads_run_meanwhile(self):
        self.addCleanup(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(10 * PATIENCE)  # Now only a call that lets go of the GIL switches.
        stream = aivfz.compress(TEXT)
        for work in (lambda: aivfz.compress(TEXT), lambda: aivfz.decompress(stream)):
            go, ran = threading.Event(), []
            other = threading.Thread(target=lambda: ran.append(go.wait()))
            other.start()
            go.set()
            for _ in range(5000):
                if not ran:
                    work()
            self.assertEqual(ran, [True])
            other.join()

    def test_threads_share_nothing(self):
        pieces = [TEXT[start:start + 50_000] for start in range(64)]
        with ThreadPoolExecutor(4) as pool:
            streams = list(pool.map(aivfz.compress, pieces))
            self.assert_same(list(pool.map(aivfz.decompress, streams)), pieces)
        self.assert_same(streams, [aivfz.compress(piece) for piece in pieces])

    def test_numpy_is_not_imported(self):
        script = ("import aivfz, sys; aivfz.decompress(aivfz.compress(b'x')); aivfz.design([2, 1]);"
                  "sys.exit('numpy' in sys.modules)")
        self.assertEqual(subprocess.run([sys.executable, "-c", script]).returncode, 0)

    def test_all_that_is_public_is_described(self):
        self.assertRegex(aivfz.__version__, r"^\d+\.\d+\.\d+$")
        for name in aivfz.__all__:
            self.assertGreater(len(getattr(aivfz, name).__doc__), 20, name)
