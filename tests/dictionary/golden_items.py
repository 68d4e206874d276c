"""The content of the golden files. As a script it makes those that are missing.

Usage, with tests/format on PYTHONPATH: golden_items.py AIVFZ
"""

import subprocess
import sys
from pathlib import Path

from contents import noise
from item_builder import BYTE, COPY, EMPTY, FAR, ITEM, LONG, PHRASES, body_of, dictionary, frame
from plain_items import ESCAPE, Dictionary

GOLDEN = Path(__file__).resolve().parent / "golden"
WORDS = "amber birch cedar delta ember fjord grove heath islet juniper kestrel larch".split()


def order(number):
    a, b, c, *rest = noise(9, seed=number)
    name = f"{WORDS[a % 12]}-{WORDS[b % 12]}-{c}"
    return (f'{{"schema":"https://example.org/schemas/orders/2/order.json","name":"{name}",'
            f'"hash":"{bytes(rest).hex()}","path":"/{WORDS[c % 12]}/{name}"}}\n').encode()


def orders(first, count):
    return [order(number) for number in range(first, first + count)]


TRAINED = [b"", *orders(900, 3), b"".join(orders(910, 5)), b"".join(orders(920, 14)),
           order(940) + "żółw".encode() + b"." * 200, noise(100, seed=1), order(941)]


BUILT = [
    ([], b""),
    ([ITEM] * 300, b"item " * 300),
    ([ESCAPE, (BYTE, 97), (COPY, 3), EMPTY, (LONG, 0), (LONG, 1), (FAR, 39), (COPY, 69), (COPY, 0),
      ESCAPE, ITEM, ITEM], b"aaaaa" + PHRASES[258] + b"0123456789" * 11 + b"0item "),
    ([ESCAPE, (BYTE, 0), (COPY, 2**16 - 2)], bytes(2**16)),
]
# On both sides of each change in the number of lanes.
COUNTS = [47, 48, 111, 112, 115]
CONTENTS = {"built": b"".join(content for _, content in BUILT + BUILT[2:3] * len(COUNTS)),
            "trained": b"".join(TRAINED)}


def built_frames():
    """Those of BUILT, and then its third again, with idle codewords up to each count of COUNTS."""
    loaded = Dictionary(dictionary())
    for tokens, content in BUILT:
        yield frame(loaded, len(content), *body_of(loaded, tokens), content)
    tokens, content = BUILT[2]
    bodies = (body_of(loaded, tokens[:1] + [EMPTY] * idle + tokens[1:]) for idle in range(600))
    by_count = {len(codewords): (codewords, raw) for codewords, raw in bodies}
    for count in COUNTS:
        yield frame(loaded, len(content), *by_count[count])


def main(tool):
    def run(*arguments, data):
        return subprocess.run([tool, *arguments], input=data, stdout=subprocess.PIPE,
                              check=True).stdout

    def make(name, data):
        if not (GOLDEN / name).exists():
            (GOLDEN / name).write_bytes(data)

    make("built.dict", dictionary())
    make("built.aivf", b"".join(built_frames()))
    make("trained.dict", run("train", "--lines", "-o-", "-", data=b"".join(orders(0, 400))))
    make("trained.aivf", b"".join(
        run("-D", GOLDEN / "trained.dict", "--format=3", *["--no-check"] * (i == 2), data=item)
        for i, item in enumerate(TRAINED)))


if __name__ == "__main__":
    main(sys.argv[1])
