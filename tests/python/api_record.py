"""Prints the package's public names and signatures. Those of a release go in signatures/N.txt."""

import dataclasses
import importlib
import importlib.util
import inspect

import aivfz

# Each module, with what it needs and its public names.
MODULES = {
    "aivfz": ("aivfz", aivfz.__all__),
    "aivfz.codec": ("numcodecs", ["Aivfz"]),
    "aivfz.hdf5": ("aivfz", ["Aivfz", "FILTER_ID", "PLUGIN_PATH"]),
    "aivfz.zarr3": ("zarr.abc", ["AivfzCodec"]),
}


def can_import(name):
    try:
        return importlib.util.find_spec(name) is not None
    except ModuleNotFoundError:
        return False


def parameters_of(function):
    signature = inspect.signature(function)
    plain = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
    return str(inspect.Signature(plain))


def members_of(name, cls):
    if issubclass(cls, Exception):
        yield from (f"{name} is {base.__name__}" for base in cls.__mro__[1:-2])
    elif issubclass(cls, tuple):
        yield from (f"{name}[{index}] is {field}" for index, field in enumerate(cls._fields))
    else:
        is_record = dataclasses.is_dataclass(cls) and cls.__module__ == "aivfz"
        members = {field.name: None for field in dataclasses.fields(cls)} if is_record else {}
        for member, value in {**members, **vars(cls)}.items():
            if not member.startswith("_") or (member == "__init__" and not is_record):
                yield f"{name}.{member}{parameters_of(value) if inspect.isfunction(value) else ''}"


def lines():
    for module, (needed, names) in MODULES.items():
        for name in names if can_import(needed) and can_import(module) else ():
            value, name = getattr(importlib.import_module(module), name), f"{module}.{name}"
            if inspect.isclass(value):
                yield from members_of(name, value)
            else:
                yield name + (parameters_of(value) if callable(value) else "")
    # What **options stands for.
    for option, default in aivfz._options.CompressOptions._field_defaults.items():
        yield f"aivfz option {option}={default!r}"


if __name__ == "__main__":
    print(*sorted(lines()), sep="\n")
