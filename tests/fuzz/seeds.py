"""Writes each fuzz target's first inputs into a directory of its name.

Usage: seeds.py DIRECTORY
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from unittest.mock import patch

FORMAT = Path(__file__).resolve().parent.parent / "format"
sys.path.insert(0, str(FORMAT))

from contents import noise  # noqa: E402
from plain.codes import Code  # noqa: E402
from plain.streams import decode  # noqa: E402


# See records.hpp for what the digits stand for.
ROWS = [b"1\n", b"1,ok,0\r\n", b'1;"4;4\n4";2.22;3;5\n', b"chr\t1000\t1022\t-2.3e-22\n",
        b"@r.1 x:3\n44444444\n+r.1 x:5\n22222222\n", b"  1   22.2 4\n", b"22," * 40 + b"2\n",
        b"1\t" + b"0/2:22:222\t" * 12 + b"./.\n", b'{"a":1,"b":"44"7,"c":[[2.22,3]]}\n',
        b'<a b="1">447</a>\r\n', b"(1,N'44',0x6),", b"1 at 6 took 3 ms7, again\n"]


def definitions(stream: bytes) -> Iterator[bytes]:
    with patch("plain.streams.Code", wraps=Code) as reading:
        decode(stream, set())
    return (call.args[0] for call in reading.call_args_list)


def array_recipe(seed: int) -> bytes:
    """For round_trip: default options but for the level, then 64 KiB of records or of calls."""
    options = bytes([seed % 4 + 1, 0, 0, 0, 0, 0, 0, 2, 0, seed, 200, 0])
    return options + bytes([5 if seed % 6 == 5 else 4, 17, 128, 0]) + noise(5, seed=seed)


def main(directory: Path) -> None:
    streams = [path.read_bytes() for path in sorted(FORMAT.glob("golden/*.aivf"))]
    seeds = {
        "decoder": streams,
        "dictionary": [path.read_bytes() for path in FORMAT.glob("../dictionary/golden/*.dict")],
        "trainer": [bytes([i, i, 40, i]) + noise(20 * i, seed=i) for i in range(1, 6)],
        "index": [noise(1 + 3 * i, seed=i) for i in range(8)],
        "recover": [stream for stream in streams if len(stream) <= 2000],
        "steps": [noise(80, seed=i) for i in range(20)],
        "trees": [code for stream in streams for code in definitions(stream)],
        # The first two bytes choose the level and the model.
        "round_trip": [bytes([i, i]) + noise(60, seed=i) for i in range(20)]
        + [array_recipe(i) for i in range(12)],
        # The first two bytes choose the size and how rare faults are.
        "rows": [bytes([size, 90]) + row for row in ROWS for size in (100, 101)],
    }
    for target, inputs in seeds.items():
        (directory / target).mkdir(parents=True, exist_ok=True)
        for number, seed in enumerate(inputs):
            (directory / target / str(number)).write_bytes(seed)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
