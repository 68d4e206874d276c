"""The process's idle contexts. For small buffers, a new one costs more than the work."""

from collections.abc import Hashable
from threading import get_ident
from typing import Any

# Enough for a few arrays of different types that are written in turn, and for reading them.
# Contexts in use do not count, so busy threads seldom find none.
MOST_CONTEXTS = 8
# A context holds memory in proportion to its blocks, and a larger input repays a new one.
MOST_BYTES_FOR_REUSE = 4 << 20

# From oldest to newest, by their last thread and their options. Whoever pops one owns it, so there
# is no lock for a fork to break.
_idle: dict[tuple[int, Hashable], Any] = {}


def take(options: Hashable) -> Any:
    """This thread's own if it can, whose memory may still be in the cache, or None."""
    context = _idle.pop((get_ident(), options), None)
    if context is None:
        for key in list(_idle):
            if key[1] == options and (context := _idle.pop(key, None)):
                break
    return context


def give_back(options: Hashable, context: object, content_size: int) -> None:
    if content_size > MOST_BYTES_FOR_REUSE:
        return
    _idle[get_ident(), options] = context
    if len(_idle) > MOST_CONTEXTS:
        for key in list(_idle)[:-MOST_CONTEXTS]:
            _idle.pop(key, None)
