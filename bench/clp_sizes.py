#!/usr/bin/env python3
"""Prints the sizes that CLP, zstd and aivfz give each file, and whether CLP gives it back whole.

CLP's package on PyPI, yscope-clp-core, holds the command clp-s, which takes JSON but no other text.
It works from files to files and builds a searchable archive, so only sizes are compared.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path


def output_size(command: str, path: Path) -> int:
    with path.open("rb") as content:
        done = subprocess.run([command, "-c"], stdin=content, stdout=subprocess.PIPE, check=True)
    return len(done.stdout)


def joined(folder: Path) -> bytes:
    return b"".join(path.read_bytes() for path in sorted(folder.iterdir()))


def clp_result(command: str, path: Path) -> tuple[int, bool] | None:
    """The size of the archive and whether the same bytes come back, or None if CLP refuses."""
    with tempfile.TemporaryDirectory() as scratch:
        archive, restored = Path(scratch, "archive"), Path(scratch, "restored")
        for arguments in (["c", "--single-file-archive", str(archive), str(path.resolve())],
                          ["x", "--ordered", str(archive), str(restored)]):
            done = subprocess.run([command, *arguments], capture_output=True, check=False)
            if done.returncode != 0:
                return None
        return len(joined(archive)), joined(restored) == path.read_bytes()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument("--clp", default="clp-s", metavar="PATH", help="default: clp-s")
    parser.add_argument("--tool", default=str(Path(__file__).parents[1] / "build/apps/aivfz"),
                        metavar="PATH", help="the aivfz command (default: the one in build)")
    options = parser.parse_args()
    print("| file | aivfz / zstd -3 | CLP / zstd -3 | CLP gives back |\n|---|--:|--:|---|")
    for path in options.files:
        zstd_size = output_size("zstd", path)
        clp_cells = " | nothing: it refuses the file"
        if result := clp_result(options.clp, path):
            size, is_whole = result
            clp_cells = f"{size / zstd_size:.3f} | {'the same' if is_whole else 'other'} bytes"
        print(f"| {path.name} | {output_size(options.tool, path) / zstd_size:.3f} | {clp_cells} |")


if __name__ == "__main__":
    try:
        main()
    except (OSError, subprocess.CalledProcessError) as failure:
        sys.exit(f"clp_sizes.py: {failure}")
