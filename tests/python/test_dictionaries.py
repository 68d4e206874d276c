"""train(), Dictionary, and every call that takes one."""

import io
import json
import os
import pickle
import random
from concurrent.futures import ThreadPoolExecutor

import aivfz
from support import WORDS, InScratch, damaged, optional


def messages(seed, count=2000):
    draw = random.Random(seed)
    return [b'{"user": "%s", "action": "%s", "status": %d, "took_ms": %d}' % (
        draw.choice(WORDS[:50]), draw.choice([b"login", b"logout", b"purchase"]),
        draw.choice([200, 200, 404]), draw.randrange(999)) for _ in range(count)]


class Dictionaries(InScratch):
    @classmethod
    def setUpClass(cls):
        cls.dictionary = aivfz.train(iter(messages(1)), size=16384)
        cls.item = messages(2, 1)[0]
        cls.stream = aivfz.compress(cls.item, dictionary=cls.dictionary)

    def test_new_items_shrink_on_any_thread(self):
        items, given = messages(3), {"dictionary": self.dictionary}
        with ThreadPoolExecutor(4) as pool:
            streams = list(pool.map(lambda item: aivfz.compress(item, **given), items))
            self.assertEqual(list(pool.map(lambda s: aivfz.decompress(s, **given), streams)), items)
        self.assertLess(sum(map(len, streams)), 0.5 * sum(map(len, items)))

    def test_saving_and_describing(self):
        saved = bytes(self.dictionary)
        for copy in (aivfz.Dictionary(bytearray(saved)), aivfz.train(messages(1), 16384),
                     pickle.loads(pickle.dumps(self.dictionary))):
            self.assertEqual({copy}, {self.dictionary})
            self.assertEqual(aivfz.decompress(self.stream, dictionary=copy), self.item)
        info = self.dictionary.info
        self.assertEqual((info.size, info.samples), (len(saved), 2000))
        self.assertLessEqual(info.size, 16384)
        self.assertLess(info.bytes_with, info.bytes_without)
        self.assertRaises(aivfz.CorruptError, aivfz.Dictionary, damaged(saved, len(saved) // 2))
        self.assertRaises(aivfz.FormatError, aivfz.Dictionary, self.item)

    def test_every_call_takes_it(self):
        given, out, sink = {"dictionary": self.dictionary}, bytearray(self.item), io.BytesIO()
        compressor = aivfz.Compressor(**given)
        with aivfz.open(sink, "w", **given) as file:
            file.write(self.item)
        self.assertEqual({compressor.compress(self.item) + compressor.flush(), sink.getvalue(),
                          aivfz.compress(out, **given)}, {self.stream})
        out.reverse()
        aivfz.decompress_into(self.stream, out, **given)
        self.assertEqual(out, self.item)
        self.assertEqual(aivfz.Decompressor(**given).decompress(self.stream), self.item)
        file = aivfz.open(io.BytesIO(self.stream * 3), **given)
        self.assertEqual((file.seek(-9, os.SEEK_END), file.read())[1], self.item[-9:])
        with aivfz.open("f", "wt", **given) as file:
            file.write(self.item.decode())
        with aivfz.open("f", "rt", **given) as file:
            self.assertEqual((file.read(), os.path.getsize("f")),
                             (self.item.decode(), len(self.stream)))

    def test_a_codec_keeps_it_in_its_configuration(self):
        numcodecs = optional("numcodecs")
        config = optional("aivfz.codec").Aivfz(dictionary=self.dictionary).get_config()
        codec = numcodecs.get_codec(json.loads(json.dumps(config)))
        self.assertEqual((codec.encode(self.item), codec.decode(self.stream)),
                         (self.stream, self.item))

    def test_a_missing_or_wrong_one_is_named(self):
        for other in (None, aivfz.train(messages(4), 8192)):
            with self.assertRaisesRegex(aivfz.WrongDictionaryError, f"{self.dictionary.id:08x}"):
                aivfz.decompress(self.stream, dictionary=other)

    def test_wrong_arguments(self):
        self.assertRaisesRegex(TypeError, "aivfz.Dictionary", aivfz.compress, b"",
                               dictionary=bytes(self.dictionary))
        for items in (b"one item", ["text"], 5):
            self.assertRaises(TypeError, aivfz.train, items)
        for items, options in (([], {}), (messages(1), {"size": 5}), ([], {"solver": "x"})):
            self.assertRaises(aivfz.InvalidArgumentError, aivfz.train, items, **options)

    def test_progress_can_stop_the_training(self):
        def stop(share):
            raise ArithmeticError(share)

        with self.assertRaises(ArithmeticError) as caught:
            aivfz.train(messages(1), progress=stop)
        self.assertTrue(0 <= caught.exception.args[0] <= 1)
