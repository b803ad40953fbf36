"""Timing a piece of work, in this process or with a chosen number of threads."""

import multiprocessing
import os
import timeit
from concurrent.futures import ProcessPoolExecutor


def seconds(work, repeat=5):
    """The best of a few runs."""
    return min(timeit.repeat(work, number=1, repeat=repeat))


def cores():
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()


def with_threads(threads, function, *arguments):
    """What `function` returns in a new process whose core has that many threads.

    It takes a new process because the core reads RAYON_NUM_THREADS only once.
    """
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, spawn, _set_threads, (threads,)) as child:
        return child.submit(function, *arguments).result()


def _set_threads(threads):
    os.environ["RAYON_NUM_THREADS"] = str(threads)
