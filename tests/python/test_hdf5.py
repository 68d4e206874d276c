"""The HDF5 filter, with h5py and HDF5's own tools."""

import os
import shutil
import subprocess

import aivfz
import aivfz.hdf5
from support import InScratch, damaged, optional


class Hdf5(InScratch):
    def setUp(self):
        super().setUp()
        self.np, self.h5py = optional("numpy"), optional("h5py")
        self.walk = self.np.random.default_rng(1).integers(-99, 99, 9000).cumsum()

    def write(self, data, options=aivfz.hdf5.Aivfz(), **others):
        """Returns the first chunk as it is stored."""
        with self.h5py.File("f.h5", "w") as file:
            dataset = file.create_dataset("x", data=data, chunks=4000, **options, **others)
            file.flush()
            skipped_filters, chunk = dataset.id.read_direct_chunk((0,))
        self.assertEqual(skipped_filters, 0)
        return chunk

    def read(self, name="f.h5"):
        with self.h5py.File(name) as file:
            return file["x"][:]

    def test_a_chunk_is_the_stream_of_its_array(self):
        for dtype in ("u1", "<i2", ">i4", "<f2", ">f4", "<f8", "c16", "S7", "i2,f8"):
            data = self.walk.astype(dtype)
            self.assert_same(self.write(data), aivfz.compress(data[:4000]))
            self.assert_same(self.read().tobytes(), data.tobytes())

    def test_options(self):
        options = {"level": 6, "verify": True, "format": 2}
        self.assert_same(self.write(self.walk, aivfz.hdf5.Aivfz(**options)),
                         aivfz.compress(self.walk[:4000], **options))
        self.assertRaises(aivfz.InvalidArgumentError, aivfz.hdf5.Aivfz, 10)
        with self.assertRaisesRegex(Exception, "aivfz: the level"):
            self.write(self.walk, {"compression": aivfz.hdf5.FILTER_ID, "compression_opts": (10,)})

    def test_with_other_filters_and_strings(self):
        for others in ({"shuffle": True}, {"fletcher32": True}, {"scaleoffset": 0}):
            self.write(self.walk, **others)
            self.assertEqual(list(self.read()), list(self.walk))
        words = [b"w%d" % n for n in self.walk]
        self.write(self.np.array(words, self.h5py.string_dtype()))
        self.assertEqual(list(self.read()), words)
        self.write(self.np.array([(word, 1) for word in words],
                                 [("word", self.h5py.string_dtype()), ("n", "i2")]))
        self.assertEqual(list(self.read()["word"]), words)

    def test_importing_is_enough_to_read(self):
        self.write(self.walk)
        last = self.run_alone("import h5py, aivfz.hdf5; print(h5py.File('f.h5')['x'][-1])")
        self.assertEqual(int(last), self.walk[-1])

    def test_a_damaged_chunk_is_an_error(self):
        sound = self.write(self.walk)
        for chunk in (*(damaged(sound, at) for at in range(0, len(sound), 97)), sound[:-1],
                      sound * 2, b"x", aivfz.compress(b""), aivfz.compress(b"too short"),
                      aivfz.compress(bytes(4 << 20)) * 2000):
            with self.h5py.File("f.h5", "r+") as file:
                file["x"].id.write_direct_chunk((0,), chunk)
            # Recent versions of HDF5 drop a filter's own message.
            self.assertRaisesRegex(OSError, "aivfz: |filter returned failure", self.read)

    def test_the_tools(self):
        if not shutil.which("h5repack"):
            self.skipTest("HDF5's tools are not installed")

        def run(*command):
            environment = {**os.environ, "HDF5_PLUGIN_PATH": aivfz.hdf5.PLUGIN_PATH}
            return subprocess.run(command, env=environment, check=True, capture_output=True).stdout

        chunk = self.write(self.walk)
        self.assertIn(b"(8999): %d" % self.walk[-1], run("h5dump", "-d", "x[8999]", "f.h5"))
        run("h5repack", "-f", "NONE", "f.h5", "plain.h5")
        run("h5repack", "-f", f"UD={aivfz.hdf5.FILTER_ID},0,1,3", "plain.h5", "again.h5")
        with self.h5py.File("plain.h5") as plain, self.h5py.File("again.h5") as again:
            self.assertEqual(plain["x"].id.read_direct_chunk((0,))[1], self.walk[:4000].tobytes())
            self.assert_same(again["x"].id.read_direct_chunk((0,))[1], chunk)
