"""The process's idle contexts. For small buffers, a new one costs more than the work."""

import itertools
from collections.abc import Callable
from typing import Any, TypeVar

Context = TypeVar("Context")

# Enough for a few arrays of different types that are written in turn, and for reading them.
# Contexts in use do not count, so busy threads seldom find none.
MOST_CONTEXTS = 8
# A context holds memory in proportion to its blocks, and a larger input repays a new one.
MOST_BYTES_FOR_REUSE = 4 << 20

# From oldest to newest. Whoever pops an entry owns it, so there is no lock for a fork to break.
_idle: dict[int, tuple[tuple[object, ...], Any]] = {}
_tickets = itertools.count()


def take(make: Callable[..., Context], *options: object) -> Context:
    for ticket, (made_with, _) in reversed(_idle.copy().items()):
        if made_with == options and (entry := _idle.pop(ticket, None)):
            context: Context = entry[1]
            return context
    return make(*options)


def give_back(context: object, content_size: int, *options: object) -> None:
    if content_size > MOST_BYTES_FOR_REUSE:
        return
    _idle[next(_tickets)] = options, context
    if len(_idle) > MOST_CONTEXTS:
        for ticket in list(_idle)[:-MOST_CONTEXTS]:
            _idle.pop(ticket, None)
