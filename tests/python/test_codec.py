"""The numcodecs codec by itself."""

import json
import pickle

import aivfz
from support import InScratch, optional


class Codec(InScratch):
    def setUp(self):
        self.np, self.numcodecs = optional("numpy"), optional("numcodecs")
        self.Aivfz = optional("aivfz.codec").Aivfz

    def test_configuration(self):
        self.assertEqual(self.numcodecs.get_codec({"id": "aivfz"}), self.Aivfz())
        codec = self.Aivfz(6, model="delta16", stride=2)
        config = json.loads(json.dumps(codec.get_config()))
        self.assertEqual(config, {"id": "aivfz", "level": 6, "model": "delta16", "stride": 2})
        for copy in (self.numcodecs.get_codec(config), pickle.loads(pickle.dumps(codec))):
            self.assertEqual(copy, codec)
        self.assertEqual(codec.encode(b"ab" * 99),
                         aivfz.compress(b"ab" * 99, 6, model="delta16", stride=2))
        self.assertRaises(ValueError, self.Aivfz, 99)

    def test_the_configuration_is_always_json(self):
        np = self.np
        data = (np.arange(9999) ** 2).astype(">i4").tobytes()
        for options in ({"dtype": np.float32}, {"dtype": np.dtype(">i4")}, {"dtype": float},
                        {"dtype": [("a", "u1"), ("b", "f8")]}, {"dtype": None},
                        {"level": np.int64(2), "checksum": np.False_}):
            codec = self.Aivfz(**options)
            copy = self.numcodecs.get_codec(json.loads(json.dumps(codec.get_config())))
            self.assertEqual(copy, codec)
            self.assertEqual(copy.encode(data), aivfz.compress(data, **options))

    def test_fortran_buffers_are_coded_in_memory_order(self):
        array = self.np.arange(600).reshape(20, 30).copy("F")
        out = self.np.zeros_like(array)
        stream = self.Aivfz().encode(memoryview(array))
        self.assertEqual(aivfz.decompress(stream), array.tobytes("F"))
        self.Aivfz().decode(stream, memoryview(out))
        self.assertTrue((out == array).all())
