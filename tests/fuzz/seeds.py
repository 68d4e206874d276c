"""Writes each fuzz target's first inputs into a directory of its name.

Usage: seeds.py DIRECTORY
"""

import sys
from collections.abc import Iterator
from pathlib import Path

FORMAT = Path(__file__).resolve().parent.parent / "format"
sys.path.insert(0, str(FORMAT))

from contents import noise  # noqa: E402
from plain.fields import Bytes  # noqa: E402


def definitions(stream: bytes) -> Iterator[bytes]:
    source = Bytes(stream)
    checksum_size = 8 * source.take(6)[5]
    while kind := source.number():
        head_size, body_size = source.varint(), source.varint()
        head = Bytes(source.take(2 + head_size + 4 + body_size)[2:])
        if kind == 1:
            head.varint()
            head.varint()
            head.take(checksum_size)
            for _ in range(head.varint()):
                head.number()
                yield head.take(head.varint())


def main(directory: Path) -> None:
    streams = [path.read_bytes() for path in sorted(FORMAT.glob("golden/*.aivf"))]
    seeds = {
        "decoder": streams,
        "trees": [code for stream in streams for code in definitions(stream)],
        # The first two bytes choose the level and the model.
        "round_trip": [bytes([i, i]) + noise(60, seed=i) for i in range(20)],
    }
    for target, inputs in seeds.items():
        (directory / target).mkdir(parents=True, exist_ok=True)
        for number, seed in enumerate(inputs):
            (directory / target / str(number)).write_bytes(seed)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
