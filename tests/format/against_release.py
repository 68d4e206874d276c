#!/usr/bin/env python3
"""Checks that release 2.0 reads what `--format 2` writes, and the other way round.

Usage: tests/format/against_release.py TOOL TOOL_OF_2.0 [FILE...]

Without files it takes the golden recipes, and text that is long enough for the default level.
"""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from contents import events, readings, reads
from recipes import COMMANDS

LEVELS = ["-1", "-3", "-6"]


def cases(files: list[str]) -> Iterator[tuple[str, list[str], bytes]]:
    contents = {name: Path(name).read_bytes() for name in files}
    if not files:
        for name, (options, content) in COMMANDS.items():
            yield name, options.split(), content
        contents = {"events": events(9000), "reads": reads(3000), "readings": readings(9000),
                    "readings in UTF-16": readings(9000).decode().encode("utf-16")}
    for name, content in contents.items():
        for level in LEVELS:
            yield name, [level], content


def passes(writer: list[str], reader: str, content: bytes) -> bool:
    stream = subprocess.check_output(writer, input=content)
    result = subprocess.run([reader, "-d"], input=stream, stdout=subprocess.PIPE)
    return result.returncode == 0 and result.stdout == content


def main(tool: str, release: str, files: list[str]) -> int:
    results = []
    for name, options, content in cases(files):
        for writer, reader in ([tool, "--format", "2"], release), ([release], tool):
            results.append(passes(writer + options, reader, content))
            if not results[-1]:
                print(f"{reader} does not read {name} from {' '.join(writer + options)}")
    print(f"{results.count(True)} passed, {results.count(False)} failed")
    return 0 if all(results) else 1


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    sys.exit(main(sys.argv[1], sys.argv[2], sys.argv[3:]))
