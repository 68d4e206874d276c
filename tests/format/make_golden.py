#!/usr/bin/env python3
"""Adds the golden files that are missing. One that exists is never made again.

Usage: tests/format/make_golden.py BUILD_DIRECTORY
"""

import ctypes
import hashlib
import subprocess
import sys
from pathlib import Path

from built_streams import BUILT
from contents import words
from recipes import COMMANDS

GOLDEN = Path(__file__).parent / "golden"


def add_stream(name: str, stream: bytes, content: bytes) -> None:
    path = GOLDEN / f"{name}.aivf"
    if not path.exists():
        path.write_bytes(stream)
        with open(GOLDEN / "contents.sha256", "a") as sums:
            print(f"{hashlib.sha256(content).hexdigest()}  {name}", file=sums)


def add_shared_code(library: ctypes.CDLL) -> None:
    sample, message = words(5000), words(150) + b"\0 and BYTES that the sample lacks \xff"
    size_t, code, size = ctypes.c_size_t, ctypes.c_void_p(), ctypes.c_size_t()
    encoded = ctypes.create_string_buffer(4096)
    if (library.aivf_shared_code_train(sample, size_t(len(sample)), ctypes.byref(code), None)
            or library.aivf_shared_code_encode(code, message, size_t(len(message)), encoded,
                                               size_t(len(encoded)), ctypes.byref(size), None)):
        sys.exit("the library could not make a shared code")
    (GOLDEN / "shared.content").write_bytes(message)
    (GOLDEN / "shared.encoded").write_bytes(encoded.raw[:size.value])
    library.aivf_shared_code_saved.restype = ctypes.c_void_p
    saved = library.aivf_shared_code_saved(code, ctypes.byref(size))
    (GOLDEN / "shared.code").write_bytes(ctypes.string_at(saved, size.value))


def main(build: Path) -> None:
    for name, (options, content) in COMMANDS.items():
        command = [str(build / "apps/aivfz"), "compress", *options.split()]
        add_stream(name, subprocess.check_output(command, input=content), content)
    for name, make in BUILT.items():
        add_stream(name, *make())
    if not (GOLDEN / "shared.code").exists():
        add_shared_code(ctypes.CDLL(str(build / "lib/libaivf.so")))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
