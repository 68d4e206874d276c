"""open() and AivfzFile."""

import gc
import io
import os
import random
import weakref
from pathlib import Path

import aivfz
from support import TEXT, InScratch, Pipe, damaged

SMALL_BLOCKS = aivfz.compress(TEXT, block_size=1 << 14)


class Counted(io.BytesIO):
    bytes_read = 0

    def read(self, size=-1):
        data = super().read(size)
        self.bytes_read += len(data)
        return data


class Reading(InScratch):
    def test_every_way_to_read(self):
        for source in (io.BytesIO(SMALL_BLOCKS), Pipe(SMALL_BLOCKS)):
            with aivfz.open(source, threads=2) as file:
                some = bytearray(70_000)
                self.assertTrue(file.peek().startswith(b"line 0"))
                got = [file.read(0), file.read(5), file.readline(), next(file), file.read1(9)]
                self.assertEqual(file.readinto(some), len(some))
                self.assert_same(b"".join([*got, some, file.read(), file.read()]), TEXT)
                self.assertEqual(file.tell(), len(TEXT))

    def test_seeking_anywhere_in_concatenated_streams(self):
        source = io.BytesIO(b"skipped" + SMALL_BLOCKS + aivfz.compress(b"")
                            + aivfz.compress(b"end"))
        source.seek(7)
        file, plain, draw = aivfz.open(source), io.BytesIO(TEXT + b"end"), random.Random(1)
        self.assertEqual(file.read(99), plain.read(99))
        for _ in range(200):
            whence, target = draw.randrange(3), draw.randrange(len(TEXT))
            offset = target - (0, plain.tell(), len(TEXT) + 3)[whence]
            size = draw.choice([1, 999, 50_000])
            self.assertEqual(file.seek(offset, whence), plain.seek(offset, whence))
            self.assert_same(file.read(size), plain.read(size))
        self.assertEqual((file.seek(1 << 60), file.read()), (len(TEXT) + 3, b""))
        self.assertEqual((file.seek(-3, io.SEEK_END), file.read()), (len(TEXT), b"end"))

    def test_a_seek_reads_little(self):
        content = random.Random(2).randbytes(8 << 20)
        source = Counted(aivfz.compress(content, block_size=1 << 16))
        file = aivfz.open(source)
        file.seek(7 << 20)
        self.assertEqual(file.read(9), content[7 << 20:][:9])
        self.assertLess(source.bytes_read, 300_000)

    def test_a_pipe_skips_forward(self):
        file = aivfz.open(Pipe(SMALL_BLOCKS))
        self.assertFalse(file.seekable())
        self.assertEqual((file.seek(300_000), file.seek(5, 1)), (300_000, 300_005))
        self.assertEqual(file.read(9), TEXT[300_005:300_014])
        self.assertRaises(io.UnsupportedOperation, file.seek, 0)

    def test_damage_is_never_taken_for_the_end(self):
        for stream, kind in ((SMALL_BLOCKS[:-1], EOFError), (b"", EOFError),
                             (SMALL_BLOCKS + TEXT, aivfz.FormatError),
                             (damaged(SMALL_BLOCKS, len(SMALL_BLOCKS) // 2), aivfz.CorruptError)):
            file = aivfz.open(io.BytesIO(stream))
            self.assertRaises(kind, file.read)
            self.assertRaises(kind, file.read)

    def test_a_file_that_is_cut_short_can_still_be_read_in_order(self):
        file = aivfz.open(io.BytesIO(SMALL_BLOCKS[:len(SMALL_BLOCKS) // 2]))
        self.assertRaises(aivfz.TruncatedError, file.seek, 99_999)
        self.assert_same(file.read(99_999), TEXT[:99_999])

    def test_the_files_own_errors_pass_through(self):
        source = Counted(SMALL_BLOCKS)
        file = aivfz.open(source)
        file.seek(300_000)
        source.close()
        self.assertRaisesRegex(ValueError, "closed file", file.read)

    def test_nothing_is_kept_alive(self):
        gc.disable()
        self.addCleanup(gc.enable)
        source = Counted(SMALL_BLOCKS)
        alive = weakref.ref(source)
        with aivfz.open(source) as file:
            file.seek(300_000)
        self.assertFalse(source.closed)
        del source
        self.assertIsNone(alive())


class Writing(InScratch):
    def test_paths_and_modes(self):
        for path, mode, data in (("f", "x", TEXT), (b"f", "ab", b"more"), (Path("f"), "a", b"")):
            with aivfz.open(path, mode, level=1) as file:
                self.assertEqual((file.write(data), file.tell()), (len(data), len(data)))
                self.assertEqual(os.fstat(file.fileno()).st_ino, os.stat(file.name).st_ino)
                self.assertRaises(io.UnsupportedOperation, file.read)
        self.assertTrue(Path("f").read_bytes().startswith(aivfz.compress(TEXT, 1)))
        with aivfz.open("f", level=1) as file:
            self.assert_same(file.read(), TEXT + b"more")
            self.assertRaises(io.UnsupportedOperation, file.write, b"")
        file.close()
        for call in (file.read, file.flush, file.tell):
            self.assertRaisesRegex(ValueError, "closed", call)
        self.assertRaises(FileExistsError, aivfz.open, "f", "x")
        self.assertRaises(FileNotFoundError, aivfz.open, "missing")

    def test_wrong_arguments_leave_the_file_alone(self):
        Path("f").write_bytes(b"precious")
        for mode, options in (("w", {"level": 99}), ("w+", {}), ("wbt", {}), ("w", {"levle": 1}),
                              ("wb", {"encoding": "utf-8"}), ("wt", {"encoding": "klingon"}),
                              ("wt", {"newline": "x"}), ("r", {"threads": -1})):
            with self.assertRaises((ValueError, TypeError, LookupError)):
                aivfz.open("f", mode, **options)
        self.assertEqual(Path("f").read_bytes(), b"precious")
        for wrong in (5, io.StringIO()):
            self.assertRaises(TypeError, aivfz.open, wrong, "w")

    def test_text(self):
        for mode in ("wt", "at"):
            with aivfz.open("f", mode, encoding="cp1252", newline="\r\n") as file:
                print("é", file=file)
        self.assertEqual(aivfz.decompress(Path("f").read_bytes()), b"\xe9\r\n" * 2)
        with aivfz.open("f", "rt", encoding="cp1252") as file:
            self.assertEqual(list(file), ["é\n"] * 2)
            file.seek(0)
            self.assertEqual(file.readline(), "é\n")

    def test_byte_order_marks(self):
        for encoding in ("utf-16", "utf-32", "utf-8-sig"):
            aivfz.open("f", "w").close()
            for _ in range(2):
                with aivfz.open("f", "at", encoding=encoding) as file:
                    file.write("hé")
                    self.assertEqual(file.tell(), file.buffer.tell())
            self.assertEqual(aivfz.decompress(Path("f").read_bytes()), "héhé".encode(encoding))
            sink = Pipe()
            with io.TextIOWrapper(aivfz.open(sink, "w"), encoding) as file:
                file.write("hé")
            self.assertEqual(aivfz.decompress(sink.data), "hé".encode(encoding))

    def test_habits_from_gzip(self):
        for arguments, options in ((("wb", 9), {}), (("wb",), {"compresslevel": 9})):
            with aivfz.open("f", *arguments, **options) as file:
                file.write(TEXT[:50_000])
                self.assertEqual((file.seek(0, 1), file.seek(50_000)), (50_000, 50_000))
                self.assertEqual(file.seek(50_003), 50_003)
                self.assertRaises(io.UnsupportedOperation, file.seek, 5)
            self.assert_same(Path("f").read_bytes(), aivfz.compress(TEXT[:50_000] + bytes(3), 9))
        with aivfz.open("f", "wt", 1, "latin-1") as file:
            self.assertEqual((file.seek(0, 1), file.write("é"), file.seek(0, 1)), (0, 1, 1))

    def test_flush_and_a_forgotten_close(self):
        file = aivfz.open("f", "w")
        file.write(b"so far")
        file.flush()
        self.assertEqual(aivfz.Decompressor().decompress(Path("f").read_bytes()), b"so far")
        del file
        self.assertEqual(aivfz.decompress(Path("f").read_bytes()), b"so far")

    def test_file_objects_that_take_little_or_fail(self):
        class Slow(io.RawIOBase, Pipe):
            data = b""

            def write(self, data):
                self.data += data[:9999]
                return len(data[:9999])

        class Narrow(Pipe):
            def write(self, data):
                super().write(data[:1000])
                return len(data[:1000])

        for sink in (Pipe(), Slow(), Narrow()):
            with aivfz.open(sink, "w") as file:
                file.write(TEXT)
            self.assert_same(aivfz.decompress(sink.data), TEXT)
        file = aivfz.open(self.enterContext(open("/dev/full", "wb", buffering=0)), "w")
        self.assertRaisesRegex(OSError, "No space", lambda: (file.write(TEXT), file.flush()))
        self.assertRaisesRegex(OSError, "earlier write", file.write, TEXT)
