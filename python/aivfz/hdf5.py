"""The filter for HDF5. Once this is imported, h5py can read and write with it.

Other programs, such as h5dump, find the filter if HDF5_PLUGIN_PATH names PLUGIN_PATH.
"""

import importlib
import importlib.util
import os
from collections.abc import Iterator, Mapping
from typing import Any

from ._incremental import Compressor

__all__ = ["FILTER_ID", "PLUGIN_PATH", "Aivfz"]

# Not registered with The HDF Group, but from the range that HDF5 leaves for private use.
FILTER_ID = 41471
PLUGIN_PATH = os.path.join(os.path.dirname(os.path.abspath(__file__)), "hdf5_plugin")


class Aivfz(Mapping[str, Any]):
    """The arguments that make h5py compress a dataset: create_dataset(..., **Aivfz(level=3)).

    The options are those of aivfz.compress(), and the hint comes from the dataset's type.
    """

    def __init__(self, level: int = 3, *, verify: bool = False, format: int | None = None) -> None:
        Compressor(level, verify=verify, format=format)
        self._arguments = {"compression": FILTER_ID,
                           "compression_opts": (int(level), int(verify), int(format or 0))}

    def __getitem__(self, name: str) -> Any:
        return self._arguments[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._arguments)

    def __len__(self) -> int:
        return len(self._arguments)


if importlib.util.find_spec("h5py") is not None:
    # HDF5 gives up at the first folder that is missing, which its default often is.
    importlib.import_module("h5py").h5pl.prepend(os.fsencode(PLUGIN_PATH))
