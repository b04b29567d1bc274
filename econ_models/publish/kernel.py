"""A Jupyter kernel that is this very Python, and that Ctrl-C stops with all its workers."""

import logging
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextlib import suppress
from threading import Event
from typing import Any

import psutil
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager

# The libraries' million objects never become garbage, so searching them is time lost.
_SELDOM_COLLECT = "import atexit, gc; gc.set_threshold(50_000, 20); atexit.register(gc.freeze)"


def side_by_side(
    work: Callable[[str, Event], None],
    chapters: Sequence[str],
    workers: int,
    last: Callable[[], Any] = lambda: None,
) -> None:
    """Call `work` for each chapter, and `last` as soon as a worker has no chapter left.

    A failure or Ctrl-C sets the event, which stops the others.
    """
    stop = Event()
    with ThreadPoolExecutor(workers) as threads:
        waiting = {threads.submit(work, chapter, stop) for chapter in chapters}
        waiting.add(threads.submit(last))
        try:
            while waiting:
                done, waiting = wait(waiting, timeout=0.2, return_when=FIRST_EXCEPTION)
                for each in done:
                    each.result()
        finally:
            threads.shutdown(wait=False, cancel_futures=True)
            stop.set()


class Kernel:
    def __init__(self, environment: dict[str, str], folder: str, stop: Event | None = None) -> None:
        self._stop = stop or Event()
        self._options = {"env": environment | {"IPYTHONDIR": folder}, "cwd": folder}
        self._process: psutil.Process | None = None

    def manager(self) -> type[AsyncKernelManager]:
        owner = self

        class Manager(AsyncKernelManager):
            """With no kernel folders to search, `python3` can only be the running interpreter."""

            def __init__(self, **options: Any) -> None:
                super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **options)
                self.transport_encryption = "auto"

            async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
                start = f"--IPKernelApp.exec_lines={_SELDOM_COLLECT}"
                options["extra_arguments"] = [*options.get("extra_arguments", []), start]
                await super().start_kernel(**{**options, **owner._options})
                owner._process = psutil.Process(getattr(self.provisioner, "pid"))  # noqa: B009

            async def _async_interrupt_kernel(self) -> None:
                """Shutting down would first interrupt the idle kernel, which logs an error."""

        return Manager

    def run(self, execute: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        """In a thread, since on the main one nbclient takes Ctrl-C over and leaves tracebacks."""
        with ThreadPoolExecutor(1) as thread:
            work = thread.submit(execute, *arguments, **options)
            try:
                while not wait([work], timeout=0.2).done:  # Windows cannot break an endless wait
                    if self._stop.is_set():
                        raise KeyboardInterrupt
            except KeyboardInterrupt:
                logging.disable()
                while not work.done():
                    self._kill()
                    wait([work], timeout=0.2)
                raise
        return work.result()

    def _kill(self) -> None:
        with suppress(psutil.NoSuchProcess):
            family = (
                [self._process, *self._process.children(recursive=True)] if self._process else []
            )
            for process in family:
                # joblib's trackers remove its shared files once the others are gone.
                with suppress(psutil.Error):
                    if "resource_tracker" not in " ".join(process.cmdline()):
                        process.kill()
