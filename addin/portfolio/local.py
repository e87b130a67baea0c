"""Jobs on this machine's cores."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from multiprocessing.connection import Connection

from addin.portfolio.job import Job, JobResult, failed, run_job
from calc.messages import Text
from calc.work import cores

_MOST_PROCESSES = 60  # Each holds its own libraries and workbook; further cores serve as threads.


def on_local_cores(jobs: Iterator[Job], count: int) -> Generator[tuple[Job, JobResult]]:
    """Outcomes as they come. Each process is a pool of its own, so that a crash names its workbook and no other."""
    processes = max(1, min(cores(), count, _MOST_PROCESSES))
    context = multiprocessing.get_context("spawn")
    lifeline, held = context.Pipe(duplex=False)
    pools: list[ProcessPoolExecutor] = []
    running: dict[Future[JobResult], tuple[Job, ProcessPoolExecutor]] = {}

    def new_pool() -> ProcessPoolExecutor:
        pools.append(ProcessPoolExecutor(1, context, _prepare, (cores() // processes, lifeline)))
        return pools[-1]

    def feed(pool: ProcessPoolExecutor) -> None:
        if job := next(jobs, None):
            try:
                running[_submit(pool, job)] = job, pool
            except BrokenProcessPool:
                pool = new_pool()
                running[_submit(pool, job)] = job, pool

    try:
        for _ in range(processes):
            feed(new_pool())
        while running:
            # Without a timeout, Windows would not deliver Ctrl+C.
            for future in wait(running, 1, FIRST_COMPLETED).done:
                job, pool = running.pop(future)
                feed(pool)
                yield job, _outcome(future, job)
    finally:
        held.close()
        for pool in pools:
            pool.shutdown(cancel_futures=True)
        lifeline.close()


def _submit(pool: ProcessPoolExecutor, job: Job) -> Future[JobResult]:
    """A new process inherits the blocked Ctrl+C, and so prints no traceback while it is still starting."""
    if not hasattr(signal, "pthread_sigmask"):
        return pool.submit(run_job, job)
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        return pool.submit(run_job, job)
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _outcome(future: Future[JobResult], job: Job) -> JobResult:
    try:
        return future.result()
    except BrokenProcessPool:
        return failed(
            Text(
                "The calculation of this workbook stopped unexpectedly, perhaps for lack of memory. Run it by itself."
            ),
            job.options,
        )


def _prepare(threads: int, lifeline: Connection) -> None:
    """A worker writes no file, so it may stop at once when the command ends, however that ends."""

    def stop_with_the_command() -> None:
        try:
            lifeline.poll(None)
        finally:
            os._exit(0)

    os.environ["RIADA_THREADS"] = str(threads)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=stop_with_the_command, daemon=True).start()
