"""One exception for each kind of error."""


class Error(Exception):
    """The base of all errors that aivfz raises itself."""


class InvalidArgumentError(Error, ValueError):
    """An option or a weight is out of range, or conflicts with another."""


class DataError(Error):
    """The compressed data cannot be decoded."""


class FormatError(DataError):
    """The data is not an aivfz stream, or something else follows one."""


class UnsupportedError(DataError):
    """The stream is sound, but needs a later version of aivfz."""


class CorruptError(DataError):
    """A checksum or a rule of the format is violated."""


class TruncatedError(DataError, EOFError):
    """The data ends before the stream does."""


class WrongDictionaryError(DataError):
    """The stream needs a dictionary, and none or another one was given."""


class LimitError(Error):
    """More output, memory or design time is needed than was allowed."""


class InfeasibleError(Error):
    """No code meets the restrictions on its trees."""
