"""NumPy arrays of any type, byte order and layout."""

import aivfz
from aivfz._buffers import Elements, elements_of
from support import InScratch, optional

DTYPES = ("? i1 u1 <i2 >u2 <i4 >i4 <u8 >i8 <f2 >f4 <f8 g <c8 >c16 M8[ns] >m8[s] S3 <U5 V7 "
          "<i4,>f8,S2 M8[D],u1").split()


class Arrays(InScratch):
    def setUp(self):
        super().setUp()
        self.np = optional("numpy")

    def layouts(self, dtype):
        size = 6 * 8 * 10 * self.np.dtype(dtype).itemsize
        cube = self.np.frombuffer(bytearray(i * i % 251 for i in range(size)), dtype)
        cube = cube.reshape(6, 8, 10)
        return cube, cube.T, cube[::2, ::-1, 3:], cube[:0], cube[1, 2, 3, ...]

    def test_every_type_and_layout(self):
        for dtype in DTYPES:
            for array in self.layouts(dtype):
                stream = aivfz.compress(array)
                self.assertEqual(aivfz.decompress(stream), array.tobytes(), dtype)
            for array, out in zip(self.layouts(dtype), self.layouts(dtype)):
                out[...] = self.np.zeros((), dtype)
                self.assertEqual(aivfz.decompress_into(aivfz.compress(array), out), array.nbytes)
                self.assertEqual(out.tobytes(), array.tobytes(), dtype)

    def test_scalars_and_broadcasts(self):
        for data in (self.np.float32(1.5), self.np.datetime64("2026"),
                     self.np.broadcast_to(self.np.arange(3), (4, 3))):
            self.assertEqual(aivfz.decompress(aivfz.compress(data)), data.tobytes())

    def test_padding_is_never_old_memory(self):
        dtype = self.np.dtype([("a", "u1"), ("b", "f8")], align=True)
        records = self.np.zeros((40, 100), dtype)
        for array in (records[::2], records.T, self.np.broadcast_to(records[0], (9, 100))):
            junk = [self.np.full(array.nbytes, 0x53, "u1") for _ in range(4)]
            del junk
            self.assertFalse(any(aivfz.decompress(aivfz.compress(array))))

    def test_what_holds_more_than_its_bytes_is_refused(self):
        for array, cause in ((self.np.array(["a", None]), "Python objects"),
                             (self.np.zeros(2, "i4,O"), "Python objects"),
                             (self.np.ma.array([1, 2], mask=[0, 1]), "mask")):
            self.assertRaisesRegex(TypeError, cause, aivfz.compress, array)
            self.assertRaisesRegex(TypeError, cause, aivfz.decompress_into, b"", array)
        self.assertRaisesRegex(TypeError, "read-only", aivfz.decompress_into, b"",
                               self.np.frombuffer(b"12", "u1"))

    def test_hints(self):
        for dtype, hint in {"u1": Elements(), "<i2": Elements(2, integer=True),
                            ">f4": Elements(4, floating=True, big_endian=True)}.items():
            array = self.np.zeros(2, dtype)
            self.assertEqual((elements_of(array), elements_of(memoryview(array))), (hint, hint))
        self.assertEqual(elements_of(self.np.zeros(2, "<M8[s]")), Elements(8, integer=True))
        self.assertEqual(elements_of(self.np.zeros(2, "<i4,<f8")), Elements(12))

    def test_the_hint_reaches_the_compressor_and_a_wrong_one_loses_nothing(self):
        walk = self.np.random.default_rng(1).integers(-99, 99, 4000).cumsum().astype(">i4")
        stream = aivfz.compress(walk)
        self.assertLess(len(stream), 0.4 * walk.nbytes)
        self.assertEqual(aivfz.compress(walk.tobytes(), dtype=">i4"), stream)
        misled = [aivfz.compress(walk, dtype=dtype) for dtype in ("<f8", "V7", "V1000")]
        self.assertEqual({aivfz.decompress(other) for other in misled}, {walk.tobytes()})
        self.assertNotEqual(set(misled), {stream})
