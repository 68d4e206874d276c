"""Zarr 3, xarray and Dask. tests/python/check installs them, with the package's entry points."""

import json
import pickle
from pathlib import Path

import aivfz
from support import InScratch, damaged, optional, zarr_of


class Zarr3(InScratch):
    def setUp(self):
        super().setUp()
        self.np, self.zarr = optional("numpy"), zarr_of(3)
        self.Codec = optional("aivfz.zarr3").AivfzCodec
        self.grid = self.np.random.default_rng(1).integers(-9, 9, (70, 50)).cumsum(1)

    def store(self, data, codec=None, **options):
        self.zarr.create_array("store", data=data, chunks=(32, 50), overwrite=True,
                               compressors=codec or self.Codec(), **options)
        return self.zarr.open_array("store", mode="r")

    def test_configuration(self):
        codec = self.Codec(6, dtype=self.np.float32, verify=True)
        stored = json.loads(json.dumps(codec.to_dict()))
        self.assertEqual(stored, {"name": "aivfz",
                                  "configuration": {"level": 6, "dtype": "<f4", "verify": True}})
        copies = {self.Codec.from_dict(stored), pickle.loads(pickle.dumps(codec))}
        self.assertEqual(copies, {codec})
        self.assertNotEqual(self.Codec.from_dict({"name": "aivfz"}), codec)
        self.assertRaises(aivfz.InvalidArgumentError, self.Codec, 99)

    def test_the_hint_is_the_arrays_type(self):
        for dtype in ("u1", "<i2", ">i4", "f2", "f8", "c16", "M8[ns]", "?"):
            data = self.grid.astype(dtype)
            self.assertTrue((self.store(data)[:] == data).all(), dtype)
            chunk = data[:32].astype(data.dtype.newbyteorder("<"))
            self.assert_same(Path("store/c/0/0").read_bytes(), aivfz.compress(chunk))

    def test_shards_and_strings(self):
        stored = self.store(self.grid, shards=(64, 50))
        self.assertTrue((stored[20:69, 7] == self.grid[20:69, 7]).all())
        self.assertIn(aivfz.compress(self.grid[32:64]), Path("store/c/0/0").read_bytes())
        words = self.grid.astype(self.np.dtypes.StringDType())
        self.assertTrue((self.store(words)[:] == words).all())

    def test_a_dictionary_is_stored_with_the_array(self):
        rows = self.np.array([b"sensor %4d reports that all is well" % n for n in range(2000)])
        codec = self.Codec(dictionary=aivfz.train(rows, 8192))
        data = rows[:9].view("u1")
        self.zarr.create_array("store", data=data, chunks=(rows.itemsize,), compressors=codec)
        self.assertRaises(aivfz.WrongDictionaryError, aivfz.decompress,
                          Path("store/c/0").read_bytes())
        self.assertTrue((self.zarr.open_array("store")[:] == data).all())

    def test_damage_is_an_error(self):
        stored, chunk = self.store(self.grid), Path("store/c/0/0")
        chunk.write_bytes(damaged(chunk.read_bytes(), 99))
        self.assertRaises(aivfz.CorruptError, lambda: stored[:])

    def test_both_formats_are_read_with_no_import(self):
        script = "import zarr; print(zarr.open_array('store', mode='r')[:].sum())"
        self.store(self.grid)
        self.assertEqual(int(self.run_alone(script)), self.grid.sum())
        self.store(self.grid, optional("aivfz.codec").Aivfz(format=2), zarr_format=2, order="F")
        self.assertEqual(json.loads(Path("store/.zarray").read_text())["compressor"]["id"], "aivfz")
        self.assertEqual(int(self.run_alone(script)), self.grid.sum())

    def test_xarray(self):
        xarray = optional("xarray")
        dataset = xarray.Dataset({"depth": (("y", "x"), self.grid / 4)})
        dataset.to_zarr("store", encoding={"depth": {"compressors": [self.Codec()]}},
                        consolidated=False)
        xarray.open_zarr("store", consolidated=False).to_zarr("copy", consolidated=False)
        self.assertTrue(xarray.open_zarr("copy", consolidated=False).equals(dataset))
        self.assert_same(Path("copy/depth/c/0/0").read_bytes(), aivfz.compress(self.grid / 4))

    def test_dask_workers_in_other_processes(self):
        optional("distributed")
        self.run_alone("""
        import dask.array, distributed, os, zarr
        from aivfz.zarr3 import AivfzCodec
        with distributed.Client(n_workers=2, host="127.0.0.1", dashboard_address=None) as client:
            assert len({os.getpid(), *client.run(os.getpid).values()}) == 3
            stored = zarr.create_array("store", shape=(80_000,), chunks=(5000,), shards=(10_000,),
                                       dtype="i8", compressors=AivfzCodec())
            dask.array.arange(80_000, chunks=10_000).store(stored, lock=False)
            assert dask.array.from_zarr("store").sum().compute() == sum(range(80_000))
        """)
        last = aivfz.compress(self.np.arange(75_000, 80_000))
        self.assertIn(last, Path("store/c/7").read_bytes())
