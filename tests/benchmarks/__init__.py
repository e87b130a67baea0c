"""Speed and memory, each as a ratio to a baseline in the same run: ``python -m tests.benchmarks [NAME...]``.

A module here with a ``measure()`` is a benchmark. It yields lines of text.
"""

import time
from collections.abc import Callable


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The best of a few runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)
