"""Teaches other packages the suffix .aivf."""

import importlib
import importlib.util
import os
from typing import IO, Any, cast

from ._file import AivfzFile


def _open(path: str, mode: str) -> IO[bytes]:
    return cast(IO[bytes], AivfzFile(path, mode))


def _make_archive(base_name: str, base_dir: str, owner: str | None = None, group: str | None = None,
                  dry_run: bool = False, logger: Any = None) -> str:
    import grp
    import pwd
    import tarfile

    def with_owner(member: tarfile.TarInfo) -> tarfile.TarInfo:
        if owner is not None:
            member.uname, member.uid = owner, pwd.getpwnam(owner).pw_uid
        if group is not None:
            member.gname, member.gid = group, grp.getgrnam(group).gr_gid
        return member

    path = os.path.abspath(os.fspath(base_name) + ".tar.aivf")
    if not dry_run:
        os.makedirs(os.path.dirname(path), exist_ok=True)
        # Told its name, the archive leaves itself out.
        with _open(path, "wb") as file, tarfile.open(path, "w", file) as archive:
            archive.add(base_dir, filter=with_owner)
    return path


def _unpack_archive(path: str, folder: str, **options: Any) -> None:
    import tarfile

    if hasattr(tarfile, "data_filter"):
        options.setdefault("filter", "data")
    with _open(path, "rb") as file, tarfile.open(fileobj=file, mode="r:") as archive:
        archive.extractall(folder, **options)
        file.seek(0, os.SEEK_END)  # tarfile stops before the end, which may be missing.


def register() -> None:
    """Makes shutil, and fsspec if it is installed, know the suffix .aivf in this process.

    shutil gains the archive format "aivftar", for .tar.aivf, and fsspec the compression "aivfz".
    """
    import shutil  # These imports would take longer than all the rest of the package.

    description = "aivfz'ed tar-file"
    shutil.register_archive_format("aivftar", _make_archive, description=description)
    if all(name != "aivftar" for name, *_ in shutil.get_unpack_formats()):
        shutil.register_unpack_format("aivftar", [".tar.aivf"], _unpack_archive,
                                      description=description)
    if importlib.util.find_spec("fsspec") is not None:
        importlib.import_module("fsspec.compression").register_compression(
            "aivfz", AivfzFile, "aivf", force=True)
