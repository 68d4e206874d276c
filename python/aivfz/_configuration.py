"""The options of a codec, in the form that a store keeps them: JSON."""

import base64
import functools
import importlib
from collections.abc import Mapping
from typing import Any

from ._buffers import elements_of_dtype, is_array
from ._dictionary import Dictionary
from ._incremental import Compressor


def _name_of(dtype: Any) -> str:
    """A name that gives the same hint, and that NumPy knows without other packages."""
    dtype = importlib.import_module("numpy").dtype(dtype)
    is_foreign_float = dtype.kind == "V" and elements_of_dtype(dtype).floating
    return str(dtype.str.replace("V", "f") if is_foreign_float else dtype.str)


@functools.lru_cache(maxsize=16)
def _dictionary_of(text: str) -> Dictionary:
    return Dictionary(base64.b64decode(text))


def configuration_of(**options: Any) -> dict[str, Any]:
    """Wrong options fail now, before they are stored anywhere."""
    configuration = {name: value.item() if is_array(value) else value
                     for name, value in options.items()}
    if not isinstance(options.get("dtype"), str | None):
        configuration["dtype"] = _name_of(options["dtype"])
    if isinstance(options.get("dictionary"), Dictionary):
        configuration["dictionary"] = base64.b64encode(bytes(options["dictionary"])).decode()
    Compressor(**options_of(configuration))
    return configuration


def options_of(configuration: Mapping[str, Any]) -> dict[str, Any]:
    options = dict(configuration)
    if isinstance(options.get("dictionary"), str):
        options["dictionary"] = _dictionary_of(options["dictionary"])
    return options


def decoding_options_of(configuration: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options_of(configuration).items()
            if name in ("threads", "dictionary")}
