"""Timing, and printing a table."""

import timeit


def seconds(work, repeat=5):
    """The best of a few runs."""
    return min(timeit.repeat(work, number=1, repeat=repeat))


def ms(time):
    return f"{time * 1e3:,.0f} ms" if time >= 0.1 else f"{time * 1e3:.3g} ms"


def table(title, header, rows):
    print(f"\n## {title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
