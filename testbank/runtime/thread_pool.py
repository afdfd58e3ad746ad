"""The threads of the worker that `serve` keeps."""

from concurrent.futures import ThreadPoolExecutor
from typing import Any

from celery.concurrency.thread import TaskPool


class PerQueuePool(TaskPool):
    """Celery's thread pool, with separate threads for imports, so that no number of them holds up a paper.

    Celery has no public way to do this. The pool's `executor` and the arguments of `on_apply` are its
    internals, so pyproject.toml bounds Celery's version.
    """

    executor: ThreadPoolExecutor

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self._papers = self.executor
        self._imports = ThreadPoolExecutor(max(1, self.limit - 1))

    def on_apply(self, target: Any, args: Any = None, *more: Any, **options: Any) -> Any:
        _task, _id, request, *_ = args
        is_import = request["delivery_info"]["routing_key"] == "imports"
        self.executor = self._imports if is_import else self._papers  # only one thread hands out work
        return super().on_apply(target, args, *more, **options)

    def on_stop(self) -> None:
        self._imports.shutdown(cancel_futures=True)
        self.executor = self._papers
        super().on_stop()
