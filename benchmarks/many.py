"""Documents with many separate objects, through the public API."""

from figures import ms, ratio, table
from sample_spheres import sample_svg, warp_svg
from timing import cores, seconds, with_threads

FEW, MANY = 50, 500
PINS = 4


def worms(count):
    """A drawing of small bent shapes that neither touch nor repeat, and their ids."""
    ids = [f"worm{i}" for i in range(count)]
    paths = []
    for i, name in enumerate(ids):
        x, y, bend = 100 * (i % 25), 60 * (i // 25), 10 + 15 * i / count
        outline = f"M{x} {y}c20 {-bend:.2f} 45 {bend:.2f} 70 0v12c-25 20 -50 -16 -70 4z"
        paths.append(f'<path id="{name}" d="{outline}"/>')
    return f'<svg xmlns="http://www.w3.org/2000/svg">{"".join(paths)}</svg>', ids


def posing(count):
    """A call that poses `count` rigs, each by one of its pins."""
    drawing, ids = worms(count)
    rigs = sample_svg(drawing, ids=ids, count=PINS)
    move = {f"{name}-pin-0": (0, -8) for name in ids}
    return lambda: warp_svg(rigs, move=move)


def posing_times():
    """The time of one call on few rigs and on many. The small call is repeated until it has posed
    as many rigs, since the best of some short runs is luckier than the best of some long ones."""
    few, many, calls = posing(FEW), posing(MANY), MANY // FEW
    turns = [
        (seconds(lambda: [few() for _ in range(calls)], 1) / calls, seconds(many, 1))
        for _ in range(3)
    ]
    return map(min, zip(*turns, strict=True))


def sampling_time(count):
    """One call that samples `count` objects, each as its own shape, with default options."""
    drawing, ids = worms(count)
    return seconds(lambda: sample_svg(drawing, ids=ids), 2)


def report(_):
    few, many = posing_times()
    header = [f"{FEW} rigs", f"{MANY} rigs", f"{MANY} / {FEW}"]
    yield "many rigs", table(header, [[ms(few), ms(many), ratio(many, few)]])

    one, every = (with_threads(threads, sampling_time, MANY) for threads in (1, cores()))
    header = ["Objects", "One thread", f"All {cores()} threads", "One / all"]
    yield "many objects", table(header, [[MANY, ms(one), ms(every), ratio(one, every)]])
