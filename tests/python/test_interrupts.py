"""Files lose nothing to Ctrl-C, or to a pipe that is empty or full."""

import contextlib
import io
import os
import random
import signal
import threading
import time
from pathlib import Path
from unittest import mock

import aivfz
from support import TEXT, InScratch, Pipe

STREAM = aivfz.compress(TEXT, block_size=1 << 14)


class Interrupted(InScratch):
    def setUp(self):
        super().setUp()
        before = signal.signal(signal.SIGALRM, signal.default_int_handler)
        self.addCleanup(signal.signal, signal.SIGALRM, before)

    def press_ctrl_c_soon(self):
        signal.setitimer(signal.ITIMER_REAL, random.uniform(1e-4, 5e-3))

    def test_what_was_written_is_kept(self):
        for mode, line in [("wb", b"%9d\n"), ("wt", "%9d\n")] * 40:
            count = 0
            with self.assertRaises(KeyboardInterrupt):
                with aivfz.open("f", mode, block_size=1 << 14) as file:
                    self.press_ctrl_c_soon()
                    while True:
                        file.write(line % count * 10)
                        count += 1
            sure = b"".join(b"%9d\n" % n * 10 for n in range(count))
            self.assertIn(aivfz.decompress(Path("f").read_bytes()),
                          (sure, sure + b"%9d\n" % count * 10))

    def test_a_buffered_pipe(self):
        data = os.urandom(1 << 18)
        source, sink = (self.enterContext(open(*end)) for end in zip(os.pipe(), ("rb", "wb")))
        got = []
        reader = threading.Timer(0.3, lambda: got.append(source.read()))
        reader.start()
        with self.assertRaises(KeyboardInterrupt), sink, aivfz.open(sink, "w") as file:
            sink.write(b"head")
            file.write(data)
            self.press_ctrl_c_soon()
            file.flush()
            time.sleep(9)
        reader.join()
        self.assert_same(aivfz.decompress(got[0].removeprefix(b"head")), data)

    def test_a_write_that_is_stopped_half_way(self):
        class Halting(io.BytesIO):
            def write(self, data):
                if self.tell() == 0:
                    super().write(data[:999])
                    raise KeyboardInterrupt
                return super().write(data)

        sink = Halting()
        with self.assertRaises(KeyboardInterrupt), aivfz.open(sink, "w") as file:
            file.write(TEXT)
        self.assert_same(aivfz.decompress(sink.getvalue()), TEXT)

    def test_a_pipe_that_cannot_say_what_it_took_gets_no_more(self):
        class Halting(Pipe):
            def write(self, data):
                super().write(data[:999])
                raise KeyboardInterrupt

        sink = Halting()
        with self.assertRaises(KeyboardInterrupt), aivfz.open(sink, "w") as file:
            file.write(TEXT)
        self.assertEqual(sink.data, aivfz.compress(TEXT)[:999])

    def test_reading_goes_on_from_where_tell_says(self):
        # Python 3.13.0 lets an interrupt in such a loop escape a `with` in the same function.
        def read_on(file, start, size):
            self.press_ctrl_c_soon()
            file.seek(start)
            while file.read(size):
                pass
            time.sleep(9)

        for start, size in [(0, 1000), (0, -1), (99_999, 1000)] * 30:
            file = aivfz.open(io.BytesIO(STREAM))
            self.assertRaises(KeyboardInterrupt, read_on, file, start, size)
            place = file.tell()
            self.assert_same(file.read(), TEXT[place:])

    def test_an_interrupted_read_takes_nothing(self):
        class Halting(io.BytesIO):
            calls = 0

            def read(self, size):
                data = super().read(9999)
                self.calls += 1
                if self.calls == 5:
                    raise KeyboardInterrupt
                return data

        file = aivfz.open(Halting(STREAM))
        self.assertRaises(KeyboardInterrupt, file.read)
        self.assert_same(file.read(), TEXT)


class NonBlocking(InScratch):
    def pipe(self, buffering):
        """The ends of a pipe, of which the test's threads close the second."""
        source, sink = os.pipe()
        return self.enterContext(open(source, "rb", buffering)), open(sink, "wb", buffering)

    def test_no_data_yet_is_not_the_end(self):
        for buffering in (0, -1):
            source, sink = self.pipe(buffering)
            os.set_blocking(source.fileno(), False)
            file = aivfz.open(source, threads=2)
            with sink:
                self.assertRaises(BlockingIOError, file.read)
                os.write(sink.fileno(), aivfz.compress(b"one"))
                self.assertRaises(BlockingIOError, file.readline)
                self.assertEqual(file.read(), b"one")
                self.assertRaises(BlockingIOError, file.read1)
                sink.write(aivfz.compress(b"two"))
            self.assertEqual((file.read(), file.read()), (b"two", b""))

    def test_text_waits(self):
        source, sink = self.pipe(0)
        os.set_blocking(source.fileno(), False)
        sink.write(aivfz.compress(b"half a "))
        threading.Timer(0.1, lambda: (sink.write(aivfz.compress(b"line")), sink.close())).start()
        self.assertEqual(list(aivfz.open(source, "rt")), ["half a line"])

    @mock.patch("aivfz._writing.MOST_REFUSALS", 9)
    def test_a_file_that_never_takes_anything_is_an_error(self):
        sink = Pipe()
        sink.write = lambda data: 0
        self.assertRaisesRegex(OSError, "taking nothing", aivfz.open(sink, "w").close)

    def test_a_full_pipe_is_waited_for(self):
        data = os.urandom(1 << 19)
        for buffering in (0, -1):
            source, sink = self.pipe(buffering)
            os.set_blocking(sink.fileno(), False)
            got = []
            reader = threading.Timer(0.5, lambda: got.append(source.read()))
            reader.start()
            before = time.thread_time()
            with contextlib.closing(sink):
                with aivfz.open(sink, "w") as file:
                    file.write(data)
                    file.flush()
                os.set_blocking(sink.fileno(), True)
            self.assertLess(time.thread_time() - before, 0.1)
            reader.join()
            self.assert_same(aivfz.decompress(got[0]), data)
