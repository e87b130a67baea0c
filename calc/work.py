"""Long work: telling its progress, and sharing it between cores without changing its result."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

Progress = Callable[[float], None]
"""Receives the fraction done. It may raise, which cancels the work."""


def unwatched(fraction: float) -> None:
    """The ``Progress`` of work that nobody watches."""


def part(progress: Progress, start: float, end: float) -> Progress:
    """The progress of one step, which spans ``start`` to ``end`` of the whole."""
    return lambda fraction: progress(start + fraction * (end - start))


def cores() -> int:
    """How many threads to use: ``RIADA_THREADS``, or else every core open to this process."""
    if (chosen := os.environ.get("RIADA_THREADS", "")).isdecimal():
        return max(1, int(chosen))
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_threads(work: Callable[[Item], Result], items: Sequence[Item], progress: Progress = unwatched) -> list[Result]:
    """Results in the order of ``items``. It pays where ``work`` releases the GIL, as NumPy and kernels do."""
    if len(items) == 1:
        return [work(items[0])]
    results = []
    pool = ThreadPoolExecutor(cores())
    try:
        for result in pool.map(work, items):
            results.append(result)
            progress(len(results) / len(items))
    finally:
        pool.shutdown(cancel_futures=True)
    return results
