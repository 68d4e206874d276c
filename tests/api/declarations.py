#!/usr/bin/env python3
"""Holds the public headers to what is recorded for the library's soname.

    tests/api/declarations.py                 check
    tests/api/declarations.py --record        add new declarations to the record
    tests/api/declarations.py --unreleased    rewrite the record of a soname that nobody links yet

The record has a line for each field, enum value, alias and function, and a count of each type's
fields. It is made from the headers' text, so it holds on every platform.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
RECORDS = ROOT / "tests/api/declarations"
SCOPE = re.compile(r"(?:typedef )?(namespace|struct|class|union|enum)(?: class)? (\w+)([^(]*)")


def plain_text(header: str) -> str:
    header = re.sub(r"//.*|/\*[\s\S]*?\*/|#ifdef __cplusplus\n.*\n#endif", "", header)
    header = re.sub(r"(?m)^(#pragma (?!once).*)", r"\1;", header)
    header = re.sub(r"(?m)^#(?!pragma (?!once)).*", "", header)
    header = re.sub(r"AIVF_API|\[\[nodiscard]]|\b(public|protected|private):", "", header)
    return " ".join(header.split()).replace("( ", "(")


def statements(text: str) -> Iterator[tuple[str, str]]:
    """Each statement's text up to its first brace, and what the braces hold."""
    depth = start = opened = 0
    for at, character in enumerate(text):
        if character == "{" and depth == 0:
            opened = at
        depth += (character in "{(") - (character in "})")
        head = text[start:opened].strip()
        if depth == 0 and character == "}" and (SCOPE.fullmatch(head) or is_function(head)):
            yield head, text[opened + 1:at]
            start = at + 1
        elif depth == 0 and character == ";":
            yield text[start:at].strip(), ""
            start = at + 1


def is_function(statement: str) -> bool:
    outside_templates = re.sub(r"<.*?>(?!\()", "", statement)
    return "operator" in statement or bool(re.match(r"[^={]*\w\((?!\*)", outside_templates))


def declarations(text: str, scope: str = "", is_type: bool = False) -> Iterator[str]:
    fields = 0
    for head, body in statements(text):
        opened = SCOPE.fullmatch(head)
        if opened and body:
            name = f"{scope}::{opened[2]}".lstrip(":")
            if opened[1] != "namespace":
                yield f"{name} is based on {opened[3].strip(': ') or 'nothing'}"
            if opened[1] == "enum":
                values = filter(None, map(str.strip, body.split(",")))
                yield from (f"{name} value {place}: {value}" for place, value in enumerate(values))
            else:
                yield from declarations(body, name, opened[1] != "namespace")
        elif " " not in head and "(" not in head or re.fullmatch(r"(struct|class) \w+", head):
            continue  # The name after a typedef's body, or a forward declaration.
        elif is_type and ("virtual" in head or not is_function(head)) and not re.match(
                r"(using|static|friend) ", head):
            yield f"{scope} field {fields}: {re.split(r' = |{', head)[0]}"
            fields += 1
        else:
            yield f"{scope or 'C'} declares {head}"
    if is_type:
        yield f"{scope} has {fields} fields"


def declared(include: Path) -> list[str]:
    return [line for path in sorted(include.rglob("*.h*"))
            for line in declarations(plain_text(path.read_text()))]


def soname() -> int:
    return int(re.findall(r"soversion: '?(\d+)", (ROOT / "lib/meson.build").read_text())[0])


def recorded(number: int) -> list[str]:
    path = RECORDS / f"{number}.txt"
    return path.read_text().splitlines() if path.exists() else []


def faults(current: list[str], record: list[str]) -> list[str]:
    return [f"changed or gone: {line}" for line in record if line not in current]


def main(arguments: list[str]) -> str | None:
    current, number = declared(ROOT / "lib/include"), soname()
    # Under any soname, old source needs each field and value in its place.
    old = [line for earlier in range(1, number) for line in recorded(earlier)
           if re.match(r"\S+ (field|value) |C declares", line)]
    if broken := faults(current, old):
        return "\n".join([*broken, "This breaks the source of programs for an earlier release."])
    if arguments != ["--unreleased"] and (broken := faults(current, recorded(number))):
        return "\n".join([*broken, f"This breaks programs linked against libaivf.so.{number}. "
                          "Raise the soversion, or see --unreleased in", __doc__])
    if arguments in (["--record"], ["--unreleased"]):
        (RECORDS / f"{number}.txt").write_text("".join(f"{line}\n" for line in current))
    elif arguments or set(current) != set(recorded(number)):
        return f"The headers have declarations that are not recorded.\n{__doc__}"
    return None


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
