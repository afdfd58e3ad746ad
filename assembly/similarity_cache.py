"""Near-duplicates worked out once per set of texts, in the background.

On a large bank that takes seconds. A thread lets a solve keep its deadline and Cancel meanwhile, and the
next solve find the work done.
"""

import threading
from concurrent.futures import Future
from functools import lru_cache

from assembly.arrays import Ints
from assembly.similarity import similar_groups

Comparison = Future[tuple[Ints, ...]]
_STARTING = threading.Lock()


def comparison_of(texts: tuple[str, ...]) -> Comparison:
    """Start finding the near-duplicates among these texts, unless that has been started already."""
    with _STARTING:
        comparison = _start(texts)
        if comparison.done() and comparison.exception():
            _start.cache_clear()  # this caller gets the error; the next tries again
        return comparison


@lru_cache(maxsize=4)
def _start(texts: tuple[str, ...]) -> Comparison:
    comparison: Comparison = Future()

    def compare() -> None:
        try:
            groups = tuple(similar_groups(texts))
            for group in groups:
                group.flags.writeable = False
            comparison.set_result(groups)
        except Exception as error:
            comparison.set_exception(error)

    threading.Thread(target=compare, daemon=True).start()
    return comparison
