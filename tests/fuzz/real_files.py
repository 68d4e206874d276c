#!/usr/bin/env python3
"""Round-trips random pieces of real files, joined and spoilt, with random options.

Usage: tests/fuzz/real_files.py TOOL SECONDS FOLDER...

Real data takes paths through the compressor that generated data seldom does. A batch that fails is
left in place, with the command that failed on it.
"""

import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PIECES_PER_BATCH = 20
SEPARATORS = [b",", b"\t", b" ", b"\n", b"0", b"1"]
ODDITIES = [b"", b";", b'"', b"\r", b"\r\n", b"\n", b"\0", b"\x10", b"-", b".", b"0" * 8, b"9" * 10]
RARE_OPTIONS = [
    ["--long"], ["--block-size", "16K"], ["--block-size", "300K"], ["--states", "2"],
    ["--states", "64"], ["--bits", "5"], ["--bits", "10"], ["--shape", "ladder"],
    *(["--model", name] for name in ("lz", "markov", "bytes", "delta16", "float32")),
]


def files_in(folder: str) -> list[Path]:
    paths = (Path(place, name) for place, _, names in os.walk(folder) for name in names)
    return [path for path in paths
            if os.access(path, os.R_OK) and path.is_file() and path.stat().st_size > 8192]


def piece_of(path: Path, size_bits: float) -> bytes:
    total = path.stat().st_size
    size = min(total, int(2 ** random.uniform(8, size_bits)))
    with path.open("rb") as file:
        file.seek(random.choice([0, random.randrange(total - size + 1)]))
        piece = bytearray(file.read(size))
    match random.randrange(10):
        case 0:
            piece = piece.replace(random.choice(SEPARATORS), random.choice(ODDITIES))
        case 1:
            for _ in range(int(2 ** random.uniform(0, 10))):
                place = random.randrange(len(piece) + 1)
                piece[place:place + 1] = random.choice(ODDITIES)
        case 2:
            piece *= 2
    return bytes(piece)


def run_batch(tool: str, groups: list[list[Path]]) -> None:
    level = random.choice([1, 2, 3, 3, 3, 4, 5, 6, 7, 8, 9])
    size_bits = 23 if level <= 3 else 20 if level <= 6 else 18
    options = [f"-{level}", *(random.choice(RARE_OPTIONS) if random.random() < 0.3 else [])]
    batch = tempfile.mkdtemp(prefix="aivfz-real-")
    for number in range(PIECES_PER_BATCH):
        paths = [random.choice(random.choice(groups)) for _ in range(random.choice([1, 1, 2, 5]))]
        Path(batch, str(number)).write_bytes(b"".join(piece_of(path, size_bits) for path in paths))
    # --rm decodes each result and compares it, and leaves the pieces that fail.
    command = [tool, *options, "--rm", "-r", batch]
    if subprocess.run(command).returncode != 0:
        sys.exit(f"failed: {' '.join(command)}")
    shutil.rmtree(batch)


def main(tool: str, seconds: str, *folders: str) -> None:
    groups = [files for files in map(files_in, folders) if files]
    if not groups:
        sys.exit("the folders have no file of over 8 KiB")
    end, batches = time.monotonic() + float(seconds), 0
    while time.monotonic() < end:
        run_batch(tool, groups)
        batches += 1
    print(f"{batches * PIECES_PER_BATCH} pieces came back whole")


if __name__ == "__main__":
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    main(*sys.argv[1:])
