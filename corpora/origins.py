"""Where corpus files come from: Debian, npm, the web and local folders."""

import http.client
import io
import os
import re
import shutil
import subprocess
import tarfile
import tempfile
import urllib.parse
import urllib.request
import zipfile
import zlib
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path, PurePosixPath

TIMEOUT_SECONDS = 10
ARCHIVE_SUFFIXES = (".zip", ".tar", ".tar.gz", ".tgz", ".tar.bz2", ".tar.xz")
NO_NETWORK = re.compile(
    r"Could not (resolve|connect)|Unable to connect|Temporary failure|timed out|"
    r"ENOTFOUND|EAI_AGAIN|ECONNREFUSED|ETIMEDOUT|ENETUNREACH")


class Unavailable(Exception):
    """Something cannot be had on this machine now. The message says why."""


def run(command: list[str], stdin: bytes = b"", folder: Path | None = None) -> bytes:
    """Returns the command's output."""
    if shutil.which(command[0]) is None:
        raise Unavailable(f"{command[0]} is not installed")
    done = subprocess.run(command, input=stdin, cwd=folder, capture_output=True, check=False,
                          env={**os.environ, "LC_ALL": "C"})
    if done.returncode != 0:
        lines = done.stderr.decode(errors="replace").strip().splitlines()
        causes = [line for line in lines if not line.startswith(("W:", "npm warn"))]
        raise Unavailable(f"{command[0]} failed: {causes[0] if causes else done.returncode}")
    return done.stdout


def tar_of(files: Iterable[tuple[str, float, bytes]]) -> bytes:
    """A GNU tar of files, each a name, a time and content, with owner 0 and mode 644."""
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w", format=tarfile.GNU_FORMAT) as tar:
        for name, time, content in files:
            member = tarfile.TarInfo(name)
            member.mtime, member.size = int(time), len(content)
            tar.addfile(member, io.BytesIO(content))
    return packed.getvalue()


def files_below(tar: tarfile.TarFile, folder: PurePosixPath) -> Iterator[tuple[str, float, bytes]]:
    """The plain files in a folder of a tar, with names that begin with the folder's own."""
    for member in tar:
        path = PurePosixPath(member.name)
        if member.isfile() and path.is_relative_to(folder) and (content := tar.extractfile(member)):
            yield str(path.relative_to(folder.parent)), member.mtime, content.read()


def members(archive: bytes, names: Collection[str]) -> Iterator[tuple[str, bytes]]:
    """Yields the files of a zip or tar whose path, or last part of it, is among `names`.

    A name that ends in a slash is a folder of a tar, and yields a tar of its files, sorted by name.
    """
    def matches(path: str) -> set[str]:
        return {str(PurePosixPath(path)), PurePosixPath(path).name}.intersection(names)

    try:
        if archive.startswith(b"PK"):
            with zipfile.ZipFile(io.BytesIO(archive)) as zipped:
                for path in zipped.namelist():
                    for name in matches(path):
                        yield name, zipped.read(path)
            return
        with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
            for member in tar:
                for name in matches(member.name):
                    if member.isfile() and (content := tar.extractfile(member)):
                        yield name, content.read()
            for name in names:
                if name.endswith("/"):
                    yield name, tar_of(sorted(files_below(tar, PurePosixPath(name))))
    except (tarfile.TarError, zipfile.BadZipFile, zlib.error, EOFError, OSError) as error:
        raise Unavailable("it is not a sound zip or tar archive") from error


def debian_package(name: str, version: str, folder: Path) -> bytes:
    download = ["apt-get", "download", "-qq", "-o", "Acquire::Retries=0",
                "-o", f"Acquire::http::Timeout={TIMEOUT_SECONDS}"]
    try:
        run([*download, f"{name}={version}"], folder=folder)
    except Unavailable as error:
        if NO_NETWORK.search(str(error)):
            raise
        # Another release's package usually holds the same file, and the hash will tell.
        run([*download, name], folder=folder)
    return run(["dpkg-deb", "--fsys-tarfile", str(next(folder.glob("*.deb")))])


def npm_package(name: str, version: str, folder: Path) -> bytes:
    run(["npm", "pack", "--ignore-scripts", "--loglevel=error", "--fetch-retries=0",
         f"--fetch-timeout={3000 * TIMEOUT_SECONDS}", f"{name}@{version}"], folder=folder)
    return next(folder.glob("*.tgz")).read_bytes()


def download(url: str) -> bytes:
    request = urllib.request.Request(url, headers={"User-Agent": "aivfz-corpora"})
    try:
        with urllib.request.urlopen(request, timeout=TIMEOUT_SECONDS) as response:
            return bytes(response.read())
    except (OSError, http.client.HTTPException) as error:
        raise Unavailable(f"cannot fetch {url}: {error}") from error


class Fetcher:
    """Gets an origin's files, and waits only once for a registry that does not answer."""

    def __init__(self, turned_off: dict[str, str]) -> None:
        self._reason_by_kind = dict(turned_off)

    def files(self, origin: dict[str, str], names: Collection[str]) -> dict[str, bytes]:
        """An address that ends in a slash is a folder, and any other origin is an archive."""
        kind = origin["kind"]
        if kind in self._reason_by_kind:
            raise Unavailable(self._reason_by_kind[kind])
        if kind == "apt-index":
            return {"Packages": run(["apt-cache", "dumpavail"])}
        if kind == "web" and origin["url"].endswith("/"):
            return {name: download(origin["url"] + urllib.parse.quote(name)) for name in names}
        if kind == "web":
            return dict(members(download(origin["url"]), names))
        fetch_package = {"debian": debian_package, "npm": npm_package}[kind]
        try:
            with tempfile.TemporaryDirectory() as folder:
                archive = fetch_package(origin["package"], origin["version"], Path(folder))
        except Unavailable as error:
            if NO_NETWORK.search(str(error)):
                self._reason_by_kind[kind] = f"the {kind} registry cannot be reached"
            raise
        return dict(members(archive, names))


def local_files(path: Path, names: Collection[str]) -> Iterator[tuple[str, bytes]]:
    """Yields the content of a plain file, or the members of an archive, called one of `names`."""
    try:
        if path.name in names:
            yield path.name, path.read_bytes()
        elif path.name.endswith(ARCHIVE_SUFFIXES):
            yield from members(path.read_bytes(), names)
    except OSError as error:
        raise Unavailable(error.strerror) from error
