"""Optimal AIVF codes, to study rather than to compress with. docs/algorithm.md has the terms."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from . import _native
from ._errors import InvalidArgumentError
from ._options import DesignOptions
from ._sources import fraction_of, small_numbers, source_of


class Tree(NamedTuple):
    """A parse tree that parsing can reach. Its state is None if the source has no memory."""

    type: int
    state: Hashable
    stationary_probability: float
    expected_length: float


class Word(NamedTuple):
    """What a codeword stands for, how likely it is in its tree, and which tree comes next."""

    symbols: tuple[Hashable, ...]
    probability: float
    next_type: int


@dataclass(frozen=True)
class Design:
    """An optimal code. Lengths are in symbols per codeword, and rates in bits per symbol.

    A source that never has a choice of symbols needs no code, and has no trees.
    """

    expected_length: float
    upper_bound: float  # On every code with these types.
    rate: float
    entropy: float  # With memory, the entropy rate.
    huffman_rate: float
    tunstall_length: float | None  # None if there are more symbols than codewords.
    memoryless_length: float | None  # For a source with memory: of the best code without.
    proven_optimal: bool
    solver: str
    oracle_calls: int
    expected_length_exact: Fraction | None = field(repr=False)  # If proven.
    certificate: dict[int, Fraction] | None = field(repr=False)  # The x of each type, if proven.
    symbols: dict[Hashable, float] = field(repr=False)  # By falling probability, without zeros.
    types: list[int] = field(repr=False)  # Among whose codes this one is optimal.
    trees: list[Tree] = field(repr=False)
    _code: _native.Design = field(repr=False, compare=False)

    def dictionary(self, type: int | None = None) -> list[Word]:
        """The words of a tree, by default the first, in the order of their codewords."""
        if not self.trees or type not in (None, *(tree.type for tree in self.trees)):
            raise InvalidArgumentError("the code has no such tree")
        names = list(self.symbols)
        words = self._code.dictionary(self.trees[0].type if type is None else type)
        return [Word(tuple(names[rank] for rank in ranks), *rest) for ranks, *rest in words]

    def to_dot(self) -> str:
        """The parse trees in Graphviz's language."""
        names = (str(name) for name in self.symbols)
        return self._code.to_dot([name if name.isprintable() else repr(name) for name in names])


def design(weights: Any, size: int = 256, exact: bool = False, *,
           next_states: Iterable[Iterable[int]] | None = None, shape: str = "ladder",
           solver: str = "auto", trees: int = 0, types: Iterable[int] = (),
           insist: bool = False) -> Design:
    """Designs the optimal AIVF code with `size` codewords in each tree. Ctrl-C stops it.

    weights      numbers, or a mapping from symbols to numbers, for a source without memory. Each
                 is read exactly, and may be an int, a float, a Fraction, a Decimal or text such as
                 "1/3". Rows of them give a first-order source: row i is for the symbol after i.
    exact        also proves optimality in rationals, and fills in the exact length
    next_states  for any finite-state source: the state after each symbol of each row
    shape        "ladder", which is the paper's, or "huffman"
    solver       "auto", "iterative" or "ellipsoid"
    trees        at most this many trees; 0 is no limit
    types        only trees of these types, 0 among them
    insist       starts even if hours of work are expected, instead of raising LimitError
    """
    source = source_of(weights, next_states)
    options = DesignOptions(size, exact, shape, solver, trees,
                            small_numbers("types", types), insist)
    code = _native.Design(source.rows, source.next_states, options)
    figures = code.figures()
    length = figures["expected_length_exact"]
    certificate = dict(zip(figures["types"], map(fraction_of, figures["certificate"])))
    figures.update(
        expected_length_exact=fraction_of(length) if length else None,
        certificate=certificate or None,
        symbols={source.symbols[index]: share for index, share in figures["symbols"]},
        trees=[Tree(type, source.states[state], *rest) for type, state, *rest in figures["trees"]])
    return Design(**figures, _code=code)
