"""docs/format-fields.md: UTF-16."""

from .fields import Bytes, Unsupported, require
from .symbols import Block, read_stream


def read_utf16(block: Block, n: int, content: bytearray) -> None:
    order = block.head.number()
    require(order <= 1, "byte order", Unsupported)
    block.seen.add(f"UTF-16 in byte order {order}")
    symbols = Bytes(read_stream(block, block.head.varint(0, 3 * (n // 2))))
    for _ in range(n // 2):
        unit = a = symbols.number()
        if a >= 0x80:
            unit = a % (16 if a >= 0xe0 else 32) * 64 + symbols.number() % 64
        if a >= 0xe0:
            unit = unit * 64 + symbols.number() % 64
        content += unit.to_bytes(2, "big" if order else "little")
    require(not symbols.left(), "symbols are left over")
    content += block.body.take(n % 2)
