"""tidy.py BUILD FILE...: runs clang-tidy on the files, with the commands of a Meson build.

Most of clang-tidy's time goes on the standard headers, so files with the same flags are joined into
batches that read them once. A batch that fails is halved down to single files, which tells a
finding from a clash between them.
"""

import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

MOST_IN_BATCH = 10
CONFIGURATION = Path(__file__).resolve().parents[1] / ".clang-tidy"
# In formatted code, what is defined outside a class or a function begins a line.
DEFINITION = re.compile(r"^(?!(?:using )?namespace|template|static_assert)[a-zA-Z\[][^(={;\n]*?"
                        r"(?<![:\w])(\w+)(?: final| : |\(| =| ?\{|;|\[)", re.MULTILINE)


@dataclass
class Batch:
    flags: list[str] | None  # None for a file that must run alone.
    files: list[Path] = field(default_factory=list)
    names: set[str] = field(default_factory=set)


def flags_by_file(build: Path) -> dict[Path, list[str]]:
    """For C++, without the compiler, the outputs and the target's own folder."""
    flags = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        if entry["file"].endswith(".cpp"):
            flags[(build / entry["file"]).resolve()] = [
                word for word in words[:words.index("-MD")]
                if word.startswith(("-", "/")) and not word.endswith((".p", "ccache", "clang++"))]
    return flags


def batches_of(files: list[Path], flags: dict[Path, list[str]]) -> list[Batch]:
    batches: list[Batch] = []
    for file in files:
        names = set(DEFINITION.findall(file.read_text()))
        for batch in batches if file in flags else ():
            has_room = batch.flags == flags[file] and len(batch.files) < MOST_IN_BATCH
            if has_room and batch.names.isdisjoint(names):
                break
        else:
            batches.append(batch := Batch(flags.get(file)))
        batch.files.append(file)
        batch.names |= names
    return sorted(batches, key=lambda batch: -len(batch.files))


def text_of(file: Path) -> str:
    """To paste, since some checks pass over a file that is included."""
    def from_anywhere(include: re.Match[str]) -> str:
        beside = file.parent / include[1]
        return f'#include "{beside}"' if beside.exists() else include[0]

    # After a macro, the check for duplicate includes starts afresh.
    return "#define NEXT_FILE\n" + re.sub(r'#include "(.*?)"', from_anywhere, file.read_text())


def tidy(build: Path, *arguments: str | Path) -> str:
    """What it found, or nothing."""
    done = subprocess.run(["clang-tidy", "--quiet", f"--config-file={CONFIGURATION}", *arguments],
                          cwd=build, capture_output=True, text=True)
    return "" if done.returncode == 0 else f"{done.stdout}{done.stderr}\n"


def findings_in(build: Path, batch: Batch) -> str:
    if batch.flags is None or len(batch.files) == 1:
        return tidy(build, "-p", ".", *batch.files)
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as joined:
        print(*map(text_of, batch.files), file=joined, flush=True)
        if not tidy(build, "--header-filter=.*", joined.name, "--", *batch.flags):
            return ""
    middle = len(batch.files) // 2
    return "".join(findings_in(build, Batch(batch.flags, half))
                   for half in (batch.files[:middle], batch.files[middle:]))


def main() -> None:
    build, *files = (Path(argument).resolve() for argument in sys.argv[1:])
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        findings = "".join(pool.map(lambda batch: findings_in(build, batch),
                                    batches_of(files, flags_by_file(build))))
    sys.exit(findings or None)


if __name__ == "__main__":
    main()
