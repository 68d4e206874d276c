"""The bytes of buffers and NumPy arrays, and what is known of their elements."""

import importlib
import sys
from typing import Any, NamedTuple

# Anything with the buffer protocol, or a NumPy array. Before Python 3.12, no type says that.
Buffer = Any


class Elements(NamedTuple):
    """The hint that spares the compressor most of its search."""

    size: int = 0
    integer: bool = False
    floating: bool = False
    big_endian: bool = False


NO_HINT = Elements()


def is_array(data: Buffer) -> bool:
    # Whoever has an array has imported NumPy, so it is never imported for nothing.
    numpy = sys.modules.get("numpy")
    return numpy is not None and isinstance(data, (numpy.ndarray, numpy.generic))


def _hint(size: int, integer: bool, floating: bool, byte_order: str) -> Elements:
    if size == 1:  # Single bytes may hold anything.
        return NO_HINT
    native_is_big = sys.byteorder == "big" and byte_order not in "<|"
    return Elements(size, integer, floating, byte_order in ">!" or native_is_big)


def elements_of_dtype(dtype: Any) -> Elements:
    """Takes whatever numpy.dtype() does, or None."""
    if dtype is None:
        return NO_HINT
    dtype = importlib.import_module("numpy").dtype(dtype)
    # The likes of bfloat16 are added to NumPy by other packages, and have no kind of their own.
    floating = dtype.kind == "f" or "float" in dtype.type.__name__
    return _hint(dtype.itemsize, dtype.kind in "iumM", floating, dtype.byteorder)


def elements_of(data: Buffer) -> Elements:
    if type(data) is bytes:
        return NO_HINT
    if is_array(data):
        return elements_of_dtype(data.dtype)
    with memoryview(data) as view:
        code = view.format[-1]
        return _hint(view.itemsize, code in "hHiIlLqQnN", code in "efd", view.format[0])


def _refuse_objects() -> TypeError:
    return TypeError("an array of Python objects holds only their addresses; convert it with "
                     "astype(), or pickle it first")


def check_holds_values(array: Buffer) -> None:
    if array.dtype.hasobject:
        raise _refuse_objects()
    masked = sys.modules.get("numpy.ma")
    if masked is not None and isinstance(array, masked.MaskedArray):
        raise TypeError("a masked array would lose its mask; pass its .data and .mask one by one")


def bytes_of(data: Buffer) -> memoryview:
    """The bytes that data.tobytes() would give. They are copied only if they are not in C order."""
    if type(data) is bytes:
        return memoryview(data)
    if is_array(data):
        check_holds_values(data)
        if data.nbytes == 0:
            return memoryview(bytearray())
        array = sys.modules["numpy"].asarray(data)
        if not array.flags.c_contiguous:
            # Records would be copied field by field, and leave old memory in their padding.
            array = array.view(f"V{array.itemsize}").copy()
        # Arrays of dates, among others, cannot be viewed as a buffer until they are bytes.
        return memoryview(array.reshape(-1).view("u1"))
    view = memoryview(data)
    if view.format.lstrip("@=<>!") == "O":
        raise _refuse_objects()
    if view.nbytes == 0:
        return memoryview(bytearray())
    return view.cast("B") if view.c_contiguous else memoryview(view.tobytes())


def is_frozen(view: memoryview) -> bool:
    """Whether no other thread can write to it. A read-only view may show a buffer that changes."""
    owner: Any = view.obj
    while type(owner) is not bytes and is_array(owner):
        owner = owner.base
    return type(owner) is bytes
