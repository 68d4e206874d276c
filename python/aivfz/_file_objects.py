"""What reading and writing both need to know of a file object."""

import select
import time
from typing import Any

File = Any  # A path, or an object with read() or write().


def is_seekable(file: File) -> bool:
    return hasattr(file, "seekable") and bool(file.seekable())


def wait_until_ready(file: File, event: int) -> None:
    """Sleeps until a non-blocking file has data or room, or briefly if it cannot say when."""
    poll = select.poll()
    try:
        poll.register(file, event)
    except (OSError, TypeError):
        time.sleep(0.001)
    else:
        poll.poll()
