"""The entry point of each process that the supervisor spawns."""

import asyncio
import contextlib
import importlib
import json
import logging
import logging.handlers
import os
import queue
import signal
import sys
from collections.abc import Callable
from typing import Any, TextIO

from plantloop.exits import CommandError, UsageError

Service = Callable[..., contextlib.AbstractAsyncContextManager[Any]]


def main(role: str) -> int:
    # Standard output is kept for the answer, so that a print() in a model can't be taken for it.
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    service: Service = importlib.import_module(f"plantloop.processes.{role}").serve
    line = sys.stdin.readline()
    if not line:
        return 0
    listener = _start_logging(role)
    try:
        asyncio.run(_serve(service, json.loads(line), answers))
    except asyncio.CancelledError:
        pass
    except CommandError as error:
        if answers.closed:
            logging.error("%s", error)
        else:
            _answer(answers, error=str(error), usage=isinstance(error, UsageError))
        return error.exit_status
    finally:
        listener.stop()
    return 0


async def _serve(service: Service, orders: dict[str, Any], answers: TextIO) -> None:
    loop, task, stopping = asyncio.get_running_loop(), asyncio.current_task(), asyncio.Event()
    assert task is not None

    def stop() -> None:
        loop.remove_reader(sys.stdin)
        stopping.set()
        if not answers.closed:
            task.cancel()

    for number in (signal.SIGINT, signal.SIGTERM):
        loop.add_signal_handler(number, stop)
    if not orders.pop("outlives_supervisor", False):
        # Standard input ends when the supervisor does, even by SIGKILL.
        loop.add_reader(sys.stdin, stop)
    async with service(**orders) as ready:
        _answer(answers, ready=ready)
        await stopping.wait()


def _answer(answers: TextIO, **answer: Any) -> None:
    with contextlib.suppress(BrokenPipeError), answers:
        answers.write(json.dumps(answer) + "\n")


def _start_logging(role: str) -> logging.handlers.QueueListener:
    """A thread does the writing, so that a blocked terminal or pipe never holds up the scan."""
    records: queue.SimpleQueue[logging.LogRecord] = queue.SimpleQueue()
    terminal = logging.StreamHandler()
    terminal.setFormatter(logging.Formatter(f"%(asctime)s {role}: %(message)s", "%H:%M:%S"))
    logging.getLogger().addHandler(logging.handlers.QueueHandler(records))
    logging.getLogger("softplc").setLevel(logging.INFO)
    # It logs every failed attempt. The poller reports an outage once.
    logging.getLogger("pymodbus").setLevel(logging.CRITICAL)
    listener = logging.handlers.QueueListener(records, terminal)
    listener.start()
    return listener


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
