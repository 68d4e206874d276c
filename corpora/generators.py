"""Seeded synthetic sources.

Only integers, fractions and SHAKE-128 are used, so every machine gets the same bytes.
"""

import hashlib
import struct
from bisect import bisect_right
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from itertools import accumulate

SYMBOLS = range(256)
DRIFT_STEPS = 128


def sample(weights: Sequence[Fraction], size: int, seed: str) -> bytes:
    """Draws independent bytes; byte k has a probability proportional to weights[k]."""
    total = sum(weights)
    limits = [int(running * 2**32 / total) for running in accumulate(weights)]
    noise = hashlib.shake_128(seed.encode()).digest(4 * size)
    draws = (draw for draw, in struct.iter_unpack("<I", noise))
    return bytes(map(partial(bisect_right, limits), draws))


def geometric(size: int, seed: str, p: str) -> bytes:
    """P(k) = p (1 - p)^k."""
    return sample([(1 - Fraction(p)) ** k for k in SYMBOLS], size, seed)


def zipf(size: int, seed: str) -> bytes:
    """P(k) is proportional to 1 / (k + 1)."""
    return sample([Fraction(1, k + 1) for k in SYMBOLS], size, seed)


def laplace(size: int, seed: str, decay: str, centre: int = 128) -> bytes:
    """P(k) is proportional to decay^|k - centre|."""
    return sample([Fraction(decay) ** abs(k - centre) for k in SYMBOLS], size, seed)


def drifting(size: int, seed: str) -> bytes:
    """A Laplace source that slowly widens, while its centre moves from 96 to 127."""
    pieces = []
    for step in range(DRIFT_STEPS):
        length = size * (step + 1) // DRIFT_STEPS - size * step // DRIFT_STEPS
        pieces.append(laplace(length, f"{seed}/{step}", f"{32 + step}/176", 96 + step // 4))
    return b"".join(pieces)


GENERATORS: dict[str, Callable[..., bytes]] = {
    "geometric": geometric,
    "zipf": zipf,
    "laplace": laplace,
    "drifting": drifting,
}
