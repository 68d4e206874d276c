"""The tool and the plain decoder agree on golden, fresh and hostile dictionaries and items."""

from pathlib import Path

from builder import varint
from code_builder import definition
from framing import compact
from golden_items import CONTENTS, GOLDEN, TRAINED, orders
from harness import ToolTest
from item_builder import (BYTE, COPY, FAR, FIRST, ITEM, LAST, LONG, PHRASES, SYMBOLS, body_of,
                          code_of, columns_of, dictionary, frame)
from plain.fields import Corrupt, Truncated, Unsupported, WrongFormat
from plain_items import DISTANCE, ESCAPE, PHRASE, Dictionary, WrongDictionary, decode


def with_phrases(columns):
    return dictionary(packed=compact(columns))


def without(state, symbol):
    return {other: letter for other, letter in state.items() if other != symbol}


class Sound(ToolTest):
    def test_golden_files(self):
        seen = set()
        for name, content in CONTENTS.items():
            saved, items = GOLDEN / f"{name}.dict", (GOLDEN / f"{name}.aivf").read_bytes()
            self.assertEqual(self.succeeds("-d", "-D", saved, input=items), content)
            self.assertEqual(decode(items, Dictionary(saved.read_bytes()), seen), content)
        self.assertLessEqual({
            "1 lanes", "2 lanes", "4 lanes", "escape", "match", "overlapping match", "empty word",
            "phrase of over 32", "phrase of up to 32", "word over 32 symbols",
            "item with a checksum", "item without a checksum"}, seen)

    def test_fresh_output_follows_the_page(self):
        self.succeeds("train", "-q", "--lines", "-o", "new", "-", input=b"".join(orders(50, 200)))
        for saved in "new", GOLDEN / "built.dict":
            items = b"".join(self.compressed(item, "-D", saved) for item in TRAINED)
            seen = set()
            self.assertEqual(decode(items, Dictionary(Path(saved).read_bytes()), seen),
                             CONTENTS["trained"])
            self.assertIn("item with a checksum", seen)


class Hostile(ToolTest):
    def test_dictionaries(self):
        sound, columns = dictionary(), columns_of(PHRASES)
        for error, saying, saved in [
            (WrongFormat, "not an aivfz dictionary", compact(b"a")),
            *((Truncated, "truncated", sound[:size]) for size in (0, 3, 8, 9, len(sound) - 1)),
            (Unsupported, "version 4", dictionary(version=4)),
            (Unsupported, "code flags", dictionary(code=definition([1, 1], flags=128))),
            (Corrupt, "checksum", sound + b"\0"),
            (Corrupt, "checksum", sound[:-30] + b"?" + sound[-29:]),
            *((Corrupt, "out of range", saved) for saved in (
                dictionary(solver=2), dictionary(count=0), dictionary(count=2**16 + 1))),
            (Corrupt, "no meaning", dictionary([*SYMBOLS, (3, 0)])),
            (Corrupt, "no meaning", dictionary([*SYMBOLS, (DISTANCE, 17)])),
            *((Corrupt, "do not add up", dictionary(symbols)) for symbols in (
                [], [*SYMBOLS, (PHRASE, 0)], SYMBOLS[:-1],
                *([*SYMBOLS[:i], (SYMBOLS[i][0], 15), *SYMBOLS[i + 1:]] for i in (FAR, COPY)))),
            (Corrupt, "does not suit", dictionary(code=definition([1] * 7, first=0))),
            (Corrupt, "does not suit", dictionary(code=code_of([FIRST, without(LAST, FAR)]))),
            *((Corrupt, "a state cannot reach", dictionary(code=code_of(states))) for states in (
                [{BYTE: (1, 0), ITEM: (1, 1)}, LAST], [FIRST | {ESCAPE: (1, 0)}, LAST],
                [{6: (1, 0), ESCAPE: (1, 1)}, LAST],
                [FIRST, dict(sorted((without(LAST, FAR) | {6: (1, 0)}).items()))])),
            (Corrupt, "past the end", with_phrases(columns[:-1])),
            (Corrupt, "after the last phrase", with_phrases(columns + b"?")),
            (Corrupt, "not a phrase", with_phrases(columns_of([b"", *PHRASES[1:]]))),
            (Corrupt, "over the limit", with_phrases(bytes(256 * len(PHRASES) + 1))),
            (Corrupt, "corrupt dictionary", dictionary(packed=b"")),
            (Corrupt, "corrupt dictionary",
             dictionary(packed=frame(Dictionary(sound), 0, b"", b""))),
        ]:
            with self.subTest(saying=saying):
                Path("bad").write_bytes(saved)
                self.assertRaises(error, Dictionary, saved)
                self.fails("-D", "bad", "a", saying=saying)

    def test_items(self):
        loaded = Dictionary(dictionary())
        Path("d").write_bytes(dictionary())

        def item(size, *tokens, content=None):
            return frame(loaded, size, *body_of(loaded, tokens), content)

        a = ESCAPE, (BYTE, 97)
        sound = item(1, *a, content=b"a")
        self.assertEqual(self.succeeds("-dD", "d", input=sound), b"a")
        for error, saying, data in [
            *((Truncated, "truncated", sound[:size]) for size in range(2, len(sound))),
            (WrongDictionary, "the one given is",
             frame(Dictionary(dictionary(solver=1)), 0, b"", b"")),
            *((Corrupt, "head fails", sound[:i] + bytes([sound[i] ^ 1]) + sound[i + 1:])
              for i in range(2, 10)),
            *((Corrupt, "out of range", frame(loaded, 0, b"", b"", sizes=sizes)) for sizes in (
                varint(2**16 + 1, 0, 0), varint(0, 2**16 + 1, 0), varint(0, 0, 2**16 + 1),
                b"\x80\x80\x80\0\0\0")),
            (Corrupt, "fails its checksum", item(1, *a, content=b"b")),
            (Corrupt, "codewords end too soon", frame(loaded, 1, b"", b"")),
            (Corrupt, "raw bits end too soon", frame(loaded, 1, body_of(loaded, a)[0], b"")),
            (Corrupt, "raw bits end too soon", frame(loaded, 5, bytes(112), b"\0\0")),
            (Corrupt, "names a tree", frame(loaded, 5, bytes(48), b"\x07")),
            (Corrupt, "phrase reaches outside", item(4, ITEM)),
            (Corrupt, "phrase reaches outside", item(1, ESCAPE, (LONG, 0))),
            (Corrupt, "match reaches outside", item(1, ESCAPE, (COPY, 0))),
            (Corrupt, "match reaches outside", item(2, *a, (FAR, 1), (COPY, 0))),
            (Corrupt, "match reaches outside", item(2, *a, (COPY, 1))),
        ]:
            with self.subTest(saying=saying):
                self.assertRaises(error, decode, data, loaded, set())
                self.assertEqual(self.fails("-dD", "d", input=data, saying=saying).stdout, b"")
