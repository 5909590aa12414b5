"""Starts the processes of a plant, and stops every one of them, in order, however the command ends."""

import asyncio
import contextlib
import json
import signal
import sys
from collections.abc import Awaitable, Callable
from typing import Any

from plantloop.exits import CommandError, UsageError

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
_STOP_S = 4.0
_TITLES = {"sim": "the simulator", "scan": "the scan", "opcua": "the OPC UA server", "scada": "scada"}


class Child:
    """One process. It takes its orders as a line on standard input, and answers with one when it is ready."""

    def __init__(self, role: str, process: asyncio.subprocess.Process) -> None:
        self.title = _TITLES[role]
        self._process = process

    async def start(self, **orders: Any) -> Any:
        assert self._process.stdin and self._process.stdout
        self._process.stdin.write(json.dumps(orders, default=str).encode() + b"\n")
        line = await self._process.stdout.readline()
        if not line:
            raise CommandError(await self.ended())
        answer = json.loads(line)
        if "error" in answer:
            raise (UsageError if answer["usage"] else CommandError)(answer["error"])
        return answer["ready"]

    async def ended(self) -> str:
        """Waits for the process to end, and says how it did."""
        status = await self._process.wait()
        how = f"was ended by {signal.Signals(-status).name}" if status < 0 else f"ended with status {status}"
        return f"Process {self._process.pid}, {self.title}, {how}."

    async def stop(self) -> None:
        with contextlib.suppress(ProcessLookupError):
            self._process.terminate()
            try:
                await asyncio.wait_for(self._process.wait(), _STOP_S)
            except TimeoutError:
                self._process.kill()
        await self._process.wait()


class Supervisor:
    def __init__(self) -> None:
        self._children: list[Child] = []

    async def spawn(self, role: str) -> Child:
        """The process loads its libraries at once, and then waits for `Child.start`.

        Its own session keeps Ctrl-C from it, so that the scan can make outputs safe before anything it
        talks to goes away.
        """
        process = await asyncio.create_subprocess_exec(
            *(sys.executable, "-P", "-m", "plantloop.processes.child", role),
            stdin=asyncio.subprocess.PIPE,
            stdout=asyncio.subprocess.PIPE,
            start_new_session=True,
        )
        self._children.append(Child(role, process))
        return self._children[-1]

    async def until_one_ends(self) -> None:
        waits = [asyncio.create_task(child.ended()) for child in self._children]
        try:
            raise CommandError(await next(iter(asyncio.as_completed(waits))))
        finally:
            for wait in waits:
                wait.cancel()

    async def stop(self) -> None:
        """The last to be spawned goes first."""
        for child in reversed(self._children):
            await child.stop()


def supervise(job: Callable[[Supervisor], Awaitable[None]]) -> None:
    """Runs the job until it fails or a stop signal comes, which is a good end."""

    async def main() -> None:
        supervisor = Supervisor()
        task = asyncio.ensure_future(job(supervisor))
        for number in STOP_SIGNALS:
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
                asyncio.get_running_loop().add_signal_handler(number, task.cancel)
        try:
            with contextlib.suppress(asyncio.CancelledError):
                await task
        finally:
            await supervisor.stop()

    asyncio.run(main())
