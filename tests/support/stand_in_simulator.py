"""A simulator's socket that notes each request and accepts it."""

import asyncio
import tempfile
from contextlib import asynccontextmanager, closing
from pathlib import Path
from types import SimpleNamespace

from softplc.address_space import SimulationState
from softplc.simulation_messages import SimulationReply, SimulationRequest


@asynccontextmanager
async def stand_in_simulator():
    requests = []

    async def answer(reader, writer):
        with closing(writer):
            requests.append(SimulationRequest.model_validate_json(await reader.readline()))
            writer.write(SimulationReply(state=SimulationState()).model_dump_json().encode())

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "sim"
        async with await asyncio.start_unix_server(answer, path):
            yield SimpleNamespace(path=path, requests=requests)
