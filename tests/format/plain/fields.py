"""The page's conventions: numbers, bit fields, the hash and the kinds of error."""

import ctypes

_xxh3 = ctypes.CDLL("libxxhash.so.0").XXH3_64bits_withSeed
_xxh3.argtypes = [ctypes.c_char_p, ctypes.c_size_t, ctypes.c_uint64]
_xxh3.restype = ctypes.c_uint64


class Rejected(Exception):
    pass


class WrongFormat(Rejected):
    pass


class Unsupported(Rejected):
    pass


class Corrupt(Rejected):
    pass


class Truncated(Rejected):
    pass


def require(condition: bool, rule: str, error: type[Rejected] = Corrupt) -> None:
    if not condition:
        raise error(rule)


def hash64(data: bytes, seed: int = 0) -> int:
    return int(_xxh3(data, len(data), seed))


def check(data: bytes, size: int) -> bytes:
    return hash64(data).to_bytes(8, "little")[:size]


def unzigzag(value: int) -> int:
    return -(value + 1) // 2 if value % 2 else value // 2


def ceiling(a: int, b: int) -> int:
    return (a + b - 1) // b


class Bytes:
    def __init__(self, data: bytes, at_end: type[Rejected] = Corrupt) -> None:
        self.data = data
        self.at = 0
        self.at_end = at_end

    def left(self) -> int:
        return len(self.data) - self.at

    def take(self, size: int) -> bytes:
        require(size <= self.left(), "the bytes run out", self.at_end)
        self.at += size
        return self.data[self.at - size:self.at]

    def since(self, start: int) -> bytes:
        return self.data[start:self.at]

    def number(self, size: int = 1) -> int:
        return int.from_bytes(self.take(size), "little")

    def varint(self, low: int = 0, high: int = 2**63) -> int:
        value = 0
        for index in range(9):
            byte = self.number()
            value += byte % 128 << 7 * index
            if byte < 128:
                require(low <= value <= high, f"{value} is not from {low} to {high}")
                return value
        raise Corrupt("a varint has more than 9 bytes")


class Bits:
    def __init__(self, data: bytes) -> None:
        self.data = data
        self.at = 0

    def field(self, size: int) -> int:
        start, self.at = self.at, self.at + size
        require(self.at <= 8 * len(self.data), "the bits run out")
        around = int.from_bytes(self.data[start // 8:ceiling(self.at, 8)], "little")
        return (around >> start % 8) % (1 << size)

    def golomb(self, k: int) -> int:
        n = 0
        while self.field(1) == 0:
            n += 1
            require(n + k <= 48, "a golomb field is too long")
        return (((1 << n) - 1) << k) + self.field(n + k)
