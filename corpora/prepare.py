#!/usr/bin/env python3
"""Prepares the benchmark's corpora. What cannot be had is skipped, with the reason."""

import argparse
import hashlib
import json
import struct
import sys
import zlib
from collections import defaultdict
from pathlib import Path
from typing import Any

from derivations import STEPS
from generators import GENERATORS
from origins import Fetcher, Unavailable, local_files

HERE = Path(__file__).resolve().parent
Entry = dict[str, Any]


def say(message: str) -> None:
    print(message, file=sys.stderr)


def is_content_of(entry: Entry, data: bytes) -> bool:
    return bool(hashlib.sha256(data).hexdigest() == entry["sha256"])


def derive(entry: Entry, sources: dict[str, bytes]) -> bytes:
    """Puts each of the entry's members through its steps, and joins the results after its head."""
    pieces = [entry.get("head", "").encode()]
    for member in members_of(entry):
        if member not in sources:
            raise Unavailable(f"its origin has no {member}")
        data = sources[member]
        for step, *arguments in entry.get("steps", []):
            try:
                data = STEPS[step](data, *arguments)
            except (OSError, EOFError, LookupError, ValueError, struct.error, zlib.error) as error:
                raise Unavailable(f"{step} failed on {member}: {error}") from error
        pieces.append(data)
    return b"".join(pieces)


def members_of(entry: Entry) -> list[str]:
    return list(entry.get("members", [Path(entry["path"]).name]))


class Preparation:
    """The files that `folder` still lacks, and the ways to get them."""

    def __init__(self, entries: list[Entry], folder: Path) -> None:
        self.folder = folder
        self.missing = [entry for entry in entries if not self._is_ready(entry)]
        self.mismatches = 0

    def _is_ready(self, entry: Entry) -> bool:
        path = self.folder / entry["path"]
        return path.is_file() and is_content_of(entry, path.read_bytes())

    def _store(self, entry: Entry, data: bytes, source: str) -> None:
        if not is_content_of(entry, data):
            say(f"rejected {entry['path']} from {source}: its SHA-256 is not the manifest's")
            self.mismatches += 1
            return
        self._write(entry, data)
        self.missing.remove(entry)
        say(f"prepared {entry['path']}")

    def _write(self, entry: Entry, data: bytes) -> None:
        path = self.folder / entry["path"]
        path.parent.mkdir(parents=True, exist_ok=True)
        # The benchmark passes over hidden files, so it never meets half of one.
        partial = path.with_name(f".{path.name}.partial")
        partial.write_bytes(data)
        partial.replace(path)

    def _accept_stand_in(self, entry: Entry) -> None:
        self.missing.remove(entry)
        say(f"{entry['path']} is a stand-in, unchecked: {entry['stand_in']}")

    def copy_from(self, place: Path) -> None:
        for path in sorted(place.rglob("*")) if place.is_dir() else [place]:
            wanted = {Path(entry["path"]).name: entry for entry in self.missing}
            if not wanted or not path.is_file():
                continue
            try:
                for name, data in local_files(path, wanted):
                    if wanted[name] in self.missing:
                        self._store(wanted[name], data, str(path))
            except Unavailable as reason:
                say(f"passed over {path}: {reason}")

    def generate(self) -> None:
        for entry in [entry for entry in self.missing if "generator" in entry]:
            data = GENERATORS[entry["generator"]](entry["size"], **entry["arguments"])
            self._store(entry, data, "its generator")

    def fetch(self, origins: dict[str, dict[str, str]], fetcher: Fetcher) -> None:
        by_origin = defaultdict(list)
        for entry in list(self.missing):
            if "stand_in" in entry and (self.folder / entry["path"]).is_file():
                self._accept_stand_in(entry)
            elif "generator" not in entry:
                by_origin[entry["origin"]].append(entry)
        for origin, entries in by_origin.items():
            names = {member for entry in entries for member in members_of(entry)}
            try:
                sources = fetcher.files(origins[origin], names)
            except Unavailable as reason:
                say(f"skipped {', '.join(entry['path'] for entry in entries)}: {reason}")
                continue
            for entry in entries:
                try:
                    data = derive(entry, sources)
                except Unavailable as reason:
                    say(f"skipped {entry['path']}: {reason}")
                    continue
                if "stand_in" in entry and not is_content_of(entry, data):
                    self._write(entry, data)
                    self._accept_stand_in(entry)
                else:
                    self._store(entry, data, origin)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", nargs="*", metavar="CORPUS",
                        help="synthetic, domain, everyday, general, records, small, canterbury or "
                             "silesia (default: all)")
    parser.add_argument("--from", dest="places", type=Path, action="append", default=[],
                        metavar="PATH", help="look first in this folder, zip or tar; repeatable")
    parser.add_argument("--no-web", action="store_true",
                        help="download from Debian and npm only")
    parser.add_argument("--offline", action="store_true", help="download nothing at all")
    parser.add_argument("--out", type=Path, default=HERE / "data", metavar="DIR",
                        help="where the corpora go (default: corpora/data)")
    parser.add_argument("--manifest", type=Path, default=HERE / "manifest.json", metavar="FILE",
                        help="the list of files (default: corpora/manifest.json)")
    options = parser.parse_args()
    for path in [*options.places, options.manifest]:
        if not path.exists():
            parser.error(f"{path} does not exist")

    manifest = json.loads(options.manifest.read_text(encoding="utf-8"))
    by_corpus = defaultdict(list)
    for entry in manifest["files"]:
        by_corpus[Path(entry["path"]).parent.name].append(entry)
    for corpus in set(options.corpora) - set(by_corpus):
        parser.error(f"no corpus is called {corpus}; there are {', '.join(by_corpus)}")
    entries = [entry for corpus in dict.fromkeys(options.corpora or by_corpus)
               for entry in by_corpus[corpus]]

    turned_off = {"web": "--no-web was given"} if options.no_web else {}
    if options.offline:
        turned_off = dict.fromkeys(("web", "debian", "npm"), "--offline was given")

    preparation = Preparation(entries, options.out)
    for place in options.places:
        preparation.copy_from(place)
    preparation.generate()
    preparation.fetch(manifest["origins"], Fetcher(turned_off))
    say(f"{len(entries) - len(preparation.missing)} of {len(entries)} files are ready "
        f"in {options.out}")
    return 1 if preparation.mismatches and preparation.missing else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (OSError, json.JSONDecodeError) as failure:
        sys.exit(f"prepare.py: {failure}")
    except KeyboardInterrupt:
        sys.exit(130)
