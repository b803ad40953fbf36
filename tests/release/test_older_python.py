"""The step that rewrites the package for Python 3.8, held to what a modern Python does."""

import subprocess
import sys
from textwrap import dedent

import pytest

import older_python

PROGRAMS = {
    "patterns": """
        from dataclasses import dataclass
        from typing import NamedTuple

        class Span(NamedTuple):
            low: int
            high: int | None = None

        class Nothing(NamedTuple):
            pass

        @dataclass
        class Box:
            content: object

        def describe(asked):
            match asked.pop():
                case Span(0, None): return "empty"
                case Span(low, high) if high: return low, high
                case Span(low=low): return low
                case Nothing(): return "nothing"
                case Box(Span(_, high) as span): return high, span
                case str(word) | Box(word): return "word", word
                case {"kind": "a" | "b", "size": size} | {"area": size}: return size
                case 1 | 2: return "few"
                case None: return "none"
                case other: return "other", other

        for one in [
            Span(0), Span(0, 2), Span(3, 0), Nothing(), (), (0, None), Box(Span(1, 2)), Box(0), "",
            {"kind": "b", "size": 0}, {"kind": "c", "size": 1}, {"area": 5}, 2.0, None, 0,
        ]:
            print(describe([one]))
    """,
    "a match in a loop": """
        for one in range(4):
            match one:
                case 0: continue
                case 1:
                    match one + 1:
                        case 2: print("inner")
                case 3: break
            print(one)
    """,
    "unions": """
        from collections import Counter, defaultdict
        from types import MappingProxyType

        plain = same = {"a": 1, "b": 2}
        print(plain | {"a": 3, "c": 4}, plain, 5 | 2, {1} | {2}, sorted(plain.keys() | {"z"}))
        print(MappingProxyType(plain) | {"b": 0}, defaultdict(list) | plain, Counter("aab") | Counter("a"))
        plain |= [("d", 5)]
        held = {"flag": False, "set": {1}, "counts": Counter("aa")}
        held["flag"] |= True
        held["set"] |= {2}
        held["counts"] |= Counter("a")
        print(same, held)
    """,
    "types": """
        import os
        from collections import Counter
        from collections.abc import Callable, Sequence
        from dataclasses import KW_ONLY, dataclass
        from typing import Concatenate, Literal, ParamSpec, TypeAlias, TypeGuard, cast

        Number: TypeAlias = int | float | None
        Source: TypeAlias = str | os.PathLike[str] | Sequence[tuple[int, ...]] | Literal["a"]
        Rest = ParamSpec("Rest")

        def wrap(inner: Callable[Concatenate[int, Rest], list[int]], *rest: Rest.args) -> TypeGuard[int]: ...

        @dataclass(frozen=True)
        class Base:
            first: list[int] | None = None
            _: KW_ONLY
            second: int = 2

        @dataclass(frozen=True, kw_only=True)
        class More(Base):
            third: int = 3

        print([isinstance(one, Number) for one in (1, None, "")], isinstance("", int | Sequence))
        print(list[int]("12"), Counter[str]("aa"), cast(dict[str, int | None], 7), More([1], third=4))
    """,
    "functions": """
        import functools, hashlib, os, tempfile
        from pathlib import PurePath

        @functools.cache
        def once(word):
            print("made", word)

        once(1), once(1), once.cache_clear(), once(1)
        print("aab".removeprefix("a"), "abb".removesuffix("b"), "ab".removesuffix(""), b"ab".removeprefix(b"b"))
        print([PurePath("/a/b").is_relative_to(one) for one in ("/a", "/a/b", "/a/bc", "a")])
        print(hashlib.sha1(b"a", usedforsecurity=False).hexdigest())
        for rows, strict in [(("ab", "cd"), True), (("ab", "c"), False), (("ab", "c"), True), (("a", "cd"), True)]:
            try:
                print(list(zip(*rows, strict=strict)))
            except ValueError:
                print("unequal")
        with (
            tempfile.TemporaryDirectory(prefix="a-", ignore_cleanup_errors=True) as folder,
            open(os.path.join(folder, "b"), "w"),
        ):
            print(os.listdir(folder))
        print(os.path.exists(folder))
    """,
    "f-strings": """
        row, width = {"a": "é", "b": 1.5}, 7
        print(f"{{{row['a']!r:>{width}}}} {row['b']:.{width - 5}f} {', '.join(row)!a} {width=} 'and'")
    """,
}


def printed(python, files, folder):
    (folder / "package").mkdir(parents=True)
    for name, content in files.items():
        (folder / "package" / name).write_bytes(content)
    return subprocess.check_output([python, "-Xutf8", "-m", "package.program"], cwd=folder)


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_rewritten_program_prints_the_same(old_python, name, tmp_path):
    files = {"program.py": dedent(PROGRAMS[name]).encode()}
    right, lowered = (
        printed(sys.executable, files, tmp_path / "source"),
        older_python.lowered(files),
    )
    assert printed(old_python, lowered, tmp_path / "old") == right != b""
    assert printed(sys.executable, lowered, tmp_path / "modern") == right


@pytest.mark.parametrize(
    ("source", "named"),
    [
        ("match a:\n case [b, c]: pass", "sequence"),
        ("match a:\n case {**rest}: pass", r"\*\*"),
        ("from itertools import pairwise", "pairwise"),
        ("import math\ndef rare(): return math.lcm(2, 3)", "lcm"),
        ("import bisect\nbisect.bisect_left([], 1, key=abs)", "key"),
        ("import zoneinfo", "zoneinfo"),
        ("from typing import Annotated", "Annotated"),
        ("from math import hypot", "last bits"),
        ("import typing\ntyping.get_type_hints(a)", "annotations"),
        ("try: a()\nexcept TimeoutError: pass", "socket.timeout"),
        ("@dataclass(slots=True)\nclass A: pass", "slots"),
        ("path.with_stem('a')", "with_stem"),
        ("element.addnext(other)", "insert_after"),
        ("path.parents[-1]", "parents"),
        ("map(str.removeprefix, a, b)", "removeprefix"),
        ("Maybe = int | None", "TypeAlias"),
        ("a[b()] |= c", "twice"),
    ],
)
def test_what_is_not_rewritten_is_refused_by_name(source, named):
    with pytest.raises(older_python.TooNew, match=f"^room/module.py .*{named}"):
        older_python.lowered({"room/module.py": source.encode()})
