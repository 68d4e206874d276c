"""The numcodecs codec, with Zarr 2. tests/python/check tries the entry point."""

import multiprocessing
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import aivfz
from support import PATIENCE, InScratch, optional, zarr_of


def fill_row(array, row):
    array[row] = array[0] + row


class Zarr(InScratch):
    def setUp(self):
        super().setUp()
        self.np, self.zarr = optional("numpy"), zarr_of(2)
        self.Aivfz = optional("aivfz.codec").Aivfz

    def test_types_orders_and_edges(self):
        for dtype in ("u1", ">i2", "f4", "c16", "M8[ns]", "U3", "i2,f8"):
            for order in "CF":
                data = self.np.arange(70 * 50).reshape(70, 50).astype(dtype, order)
                self.zarr.array(data, chunks=(32, 50), order=order, compressor=self.Aivfz(),
                                store="store", overwrite=True)
                stored = self.zarr.open("store", "r")
                for part in (self.np.s_[:], self.np.s_[:32], self.np.s_[5:40, 7]):
                    self.assertTrue((stored[part] == data[part]).all(), (dtype, order))
                self.assertEqual(aivfz.decompress(Path("store/0.0").read_bytes()),
                                 data[:32].tobytes(order))

    def test_after_filters(self):
        numcodecs = optional("numcodecs")
        words = self.np.array(["a", "bé", ""], object)
        stored = self.zarr.array(words, object_codec=numcodecs.VLenUTF8(), compressor=self.Aivfz())
        self.assertEqual(list(stored[:]), list(words))

    def test_a_chunk_of_the_wrong_size_is_an_error(self):
        stored = self.zarr.array(self.np.arange(100), compressor=self.Aivfz(), store="store")
        for size in (792, 808):
            Path("store/0").write_bytes(aivfz.compress(bytes(size)))
            self.assertRaises(aivfz.Error, lambda: stored[:])

    def test_threads_and_forked_workers(self):
        # Several blocks and threads, so that the parent's context has workers when it forks.
        codec = self.Aivfz(threads=2, block_size=1 << 14)
        stored = self.zarr.zeros((9, 50_000), chunks=(1, None), dtype="i4", compressor=codec,
                                 store="store")
        stored[0] = first = self.np.arange(50_000) ** 2 % 9973
        self.assertTrue((stored[0] == first).all())
        with multiprocessing.get_context("fork").Pool(2) as pool:
            pool.starmap_async(fill_row, [(stored, row) for row in range(1, 5)]).get(PATIENCE)
        with ThreadPoolExecutor(4) as threads:
            list(threads.map(fill_row, [stored] * 4, range(5, 9)))
        self.assertTrue((stored[:] == first + self.np.arange(9)[:, None]).all())
