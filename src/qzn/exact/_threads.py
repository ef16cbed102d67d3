"""Running tasks that release the GIL on several threads.

A plain thread pool, unlike Numba's own, is safe under fork and under calls from several Python
threads, and lets Ctrl-C through between tasks.
"""

import os
from collections.abc import Callable, Sequence
from typing import TypeVar

from qzn._base.checks import whole_number

Task = TypeVar("Task")
Result = TypeVar("Result")


def thread_count(threads: int | None) -> int:
    """The number asked for, else QZN_THREADS, else the cores that this process may use."""
    if threads is not None:
        return whole_number(threads, "threads")
    if setting := os.environ.get("QZN_THREADS"):
        return whole_number(int(setting) if setting.isdecimal() else setting, "QZN_THREADS")
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_all(work: Callable[[Task], Result], tasks: Sequence[Task], threads: int) -> list[Result]:
    if threads == 1 or len(tasks) == 1:
        return list(map(work, tasks))
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(threads, thread_name_prefix="qzn")
    try:
        return list(pool.map(work, tasks))
    finally:
        pool.shutdown(cancel_futures=True)
