"""Ends a task that talks to asyncua."""

import asyncio

_PATIENCE_S = 1.5


async def end_task(task: asyncio.Task[None]) -> None:
    # Python 3.11's wait_for, which asyncua uses for every request, drops a cancellation that comes
    # together with the answer. So one cancel is not enough.
    while not task.done():
        task.cancel()
        await asyncio.wait([task], timeout=_PATIENCE_S)
    if not task.cancelled():
        task.result()
