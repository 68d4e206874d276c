"""Seeded content for the tests. It rests on random() alone, which Python keeps stable."""

import math
import struct
from random import Random


def geometric(size: int, p: float, first: int = 97, symbols: int = 26, seed: int = 1) -> bytes:
    """Each symbol is 1 - p times as likely as the one before."""
    random = Random(seed).random
    return bytes(first + int(math.log(1 - random(), 1 - p)) % symbols for _ in range(size))


def noise(size: int, seed: int = 1) -> bytes:
    random = Random(seed).random
    return bytes(int(256 * random()) for _ in range(size))


def words(size: int) -> bytes:
    random = Random(2).random
    vocabulary = [geometric(2 + seed % 9, 0.15, seed=seed) + b" " for seed in range(200)]
    return b"".join(vocabulary[int(200 * random() ** 3)] for _ in range(size // 3 + 1))[:size]


def bell(count: int, spread: float) -> list[float]:
    random = Random(3).random
    return [spread * (random() + random() + random() - 1.5) for _ in range(count)]


def bell_bytes(size: int) -> bytes:
    return bytes(int(128 + value) for value in bell(size, 80))


def integers(count: int, width: int) -> bytes:
    return b"".join(int(1000 + value).to_bytes(width, "little") for value in bell(count, 9))


def floats(count: int, letter: str) -> bytes:
    """`letter` is struct's: e, f or d."""
    return struct.pack(f"<{count}{letter}", *bell(count, 0.1))


def waves(count: int, width: int, channels: int) -> bytes:
    height = min(2 ** (8 * width - 2), 100_000)
    samples = (height * math.sin(i // channels / (40 + 9 * (i % channels))) + hiss
               for i, hiss in enumerate(bell(count, 2)))
    return b"".join(int(sample).to_bytes(width, "little", signed=True) for sample in samples)


def decimals(count: int) -> bytes:
    return struct.pack(f"<{count}d", *(round(value, 2) for value in bell(count, 9)))


def points(count: int) -> bytes:
    """Records with a counter, a noisy height and a flag."""
    return b"".join(struct.pack("<IhB", 70_000 + 300 * i, int(500 + value), value > 5)
                    for i, value in enumerate(bell(count, 9)))


def sea_map(count: int) -> bytes:
    """Big-endian floats with few distinct values, and a mark where there is land."""
    return b"".join(struct.pack(">f", -1e34 if math.sin(i / 9) + hiss > 0.4
                                else math.exp(int(20 * math.sin(i / 70) + 4 * hiss) / 7))
                    for i, hiss in enumerate(bell(count, 0.5)))


def readings(count: int) -> bytes:
    """CSV with a header, times, quoted names, decimals and missing values."""
    random = Random(4).random
    names = ["mill", '"gate, north"', "well"]
    return ("time,place,level\r\n" + "".join(
        f"2024-03-{1 + i // 24:02} {i % 24:02}:00,{names[int(3 * random())]},"
        f"{'NA' if random() < 0.05 else round(900 * random() - 100, 2)}\r\n"
        for i in range(count))).encode()


def reads(count: int) -> bytes:
    """FASTQ whose third lines repeat the names."""
    random = Random(5).random
    names = [b"run.%d x:%d" % (i, 30_000 * random()) for i in range(count)]
    bases = [bytes(b"ACGT"[v % 4] for v in noise(40, seed=i)) for i in range(count)]
    return b"".join(b"@%s\n%s\n+%s\n%s\n" % (name, bases[i], name, geometric(40, 0.7, 65, seed=i))
                    for i, name in enumerate(names))


def events(count: int) -> bytes:
    """A log with several kinds of line, addresses, and now and then a stack trace."""
    random = Random(6).random
    kinds = ["INFO opened file {n} at 0x7f3a{a:08x}", "INFO read {n} bytes in {t:.3f} s",
             'WARN {{"user":"{u}","tries":{n}}}', "ERROR failed\n\tat main\n\tat start"]
    return "".join(
        f"2024-03-01 10:{i // 60 % 60:02}:{i % 60:02} " + kinds[int(4 * random() ** 2)].format(
            n=int(900 * random()), a=0xabc000 + 4096 * i, t=random(), u="abcd"[i % 4] * 3) + "\n"
        for i in range(count)).encode()
