"""The package survives what other threads do, and keeps little for those that are idle."""

from support import InScratch, optional

START = """
        import io, os, random, sys, threading, time
        import aivfz

        def for_ever(work):
            def loop():
                while True:
                    work()
            threading.Thread(target=loop, daemon=True).start()
"""


class Host(InScratch):
    def test_input_that_changes_meanwhile(self):
        self.run_alone(START + """
        noise = random.Random(1).randbytes(1 << 19)
        calm = bytes(byte & 1 for byte in noise)
        frame = bytearray(noise)
        shown = memoryview(frame)

        def camera():
            for content in (noise, calm):
                shown[:] = content
                time.sleep(2e-4)

        for_ever(camera)
        for view in [frame, shown.toreadonly()] * 100:
            got = aivfz.decompress(aivfz.compress(view))
            assert len(got) == len(frame)
            assert all(got[at] in (noise[at], calm[at]) for at in range(0, len(got), 999))
        """)

    def test_a_stream_that_changes_meanwhile(self):
        self.run_alone(START + """
        content = b"".join(b"%d,%d\\n" % (n, n * n % 991) for n in range(40_000))
        sound = aivfz.compress(content)
        stream = bytearray(sound)
        shown = memoryview(stream)

        def scribble():
            at = random.randrange(len(sound))
            for piece in (os.urandom(len(sound[at:at + 99])), sound[at:at + 99]):
                shown[at:at + 99] = piece
                time.sleep(1e-4)

        for_ever(scribble)
        for aivfz._one_shot.MOST_COPIED in [0, len(sound)] * 200:
            try:
                assert aivfz.decompress(stream, len(content)) == content
            except aivfz.Error:
                pass
        """)

    def test_daemon_threads_at_exit(self):
        script = START + """
        class Slow(io.BytesIO):
            def read(self, size):
                time.sleep(1e-3)
                return super().read(size)

            def write(self, data):
                time.sleep(1e-3)

        class Lingering:
            def __del__(self, sleep=time.sleep):
                sleep(0.2)  # So that the threads ask for the GIL during the exit.

        data = os.urandom(1 << 18)
        stream, lingering = aivfz.compress(data), Lingering()
        for_ever(eval("lambda: " + sys.argv[1]))
        time.sleep(0.05)
        """
        for work in ("aivfz.compress(data, threads=2)", "aivfz.decompress(stream)",
                     "aivfz.open(Slow(stream)).read()", "aivfz.open(Slow(stream)).seek(99)",
                     "aivfz.open(Slow(), 'w', block_size=16384).write(data)",
                     "setattr(sys, 'stdout', aivfz.open(Slow(), 'wt')) or print(*range(9**6))",
                     "aivfz.design(range(999, 1599), 64, solver='ellipsoid', insist=True)"):
            self.run_alone(script, work)

    def test_idle_threads_hold_little(self):
        optional("numpy")
        grown = self.run_alone("""
        import threading
        from concurrent.futures import ThreadPoolExecutor
        import aivfz, numpy

        def resident_mib():
            with open("/proc/self/statm") as pages:
                return int(pages.read().split()[1]) >> 8

        draw = numpy.random.default_rng(0)
        arrays = [draw.standard_normal(1 << 19).cumsum().round(2), draw.random(1 << 20, "f4")]
        barrier, pool, before = threading.Barrier(32), ThreadPoolExecutor(32), resident_mib()

        def job(_):
            barrier.wait()
            for array in arrays:
                aivfz.decompress(aivfz.compress(array))

        list(pool.map(job, range(32)))
        print(resident_mib() - before)
        """)
        self.assertLess(int(grown), 400)
