"""What bench/zarr_arrays.py prints. Nothing here depends on speed."""

import os
import subprocess
import sys
from pathlib import Path

import aivfz
from support import PROJECT, InScratch, optional, zarr_of


class Benchmark(InScratch):
    def test_sizes_are_those_of_the_chunks(self):
        numpy, *_ = optional("numpy"), zarr_of(3), optional("blosc2"), optional("pcodec")
        library = PROJECT / "build/lib/libaivf.so"
        array = numpy.arange(1 << 17) % 999 / 100
        os.mkdir("everyday")
        Path("everyday/decimal-f64.bin").write_bytes(array.tobytes() + b"cut off")
        done = subprocess.run([sys.executable, PROJECT / "bench/zarr_arrays.py", "--data", ".",
                               "--runs", "1"], capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertIn("skipped domain/weights-fp32.bin", done.stderr)
        small = sum(len(aivfz.compress(chunk)) for chunk in numpy.split(array, 4))
        self.assertRegex(done.stdout, rf"(?s)256 KiB.*\| total \| {small} \|.*1024 KiB.*"
                                      rf"\| total \| {len(aivfz.compress(array))} \|")
        self.assertEqual("binding adds" in done.stdout, library.exists())
