"""Compression for arrays and files, built on optimal AIVF codes.

compress() and decompress() work on whole buffers and NumPy arrays, Compressor and Decompressor on
data that comes in pieces, and open() on files. train() makes a dictionary for small items. The
modules zarr3, codec and hdf5 serve Zarr and HDF5. design() finds the optimal code for a source, to
study rather than to compress with.
"""

from ._design import Design, Tree, Word, design
from ._dictionary import Dictionary, DictionaryInfo, train
from ._errors import (CorruptError, DataError, Error, FormatError, InfeasibleError,
                      InvalidArgumentError, LimitError, TruncatedError, UnsupportedError,
                      WrongDictionaryError)
from ._file import AivfzFile
from ._incremental import Compressor, Decompressor
from ._native import version as _version
from ._one_shot import compress, decompress, decompress_into
from ._open import open
from ._register import register

__version__ = _version

__all__ = [
    "AivfzFile", "Compressor", "CorruptError", "DataError", "Decompressor", "Design", "Dictionary",
    "DictionaryInfo", "Error", "FormatError", "InfeasibleError", "InvalidArgumentError",
    "LimitError", "Tree", "TruncatedError", "UnsupportedError", "Word", "WrongDictionaryError",
    "compress", "decompress", "decompress_into", "design", "open", "register", "train",
]

# Tracebacks, help() and pickles then show the public names.
for _name in __all__:
    globals()[_name].__module__ = __name__
