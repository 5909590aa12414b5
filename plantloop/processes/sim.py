"""The simulator's process."""

import contextlib
from collections.abc import AsyncIterator
from pathlib import Path
from typing import Any

from plantloop.exits import CommandError, UsageError
from plantloop.inputs import open_plant, open_simulation
from plantloop.ports import port_problem
from plc_sim.model import ModelError
from plc_sim.simulator import Simulator
from softplc.scan.clock import Pace


@contextlib.asynccontextmanager
async def serve(
    plant: str,
    settings: list[str],
    for_demo: bool,
    host: str,
    port: int,
    pace: dict[str, Any] | None = None,
    console: str | None = None,
) -> AsyncIterator[dict[str, str]]:
    """Yields each device's address. `console` is the path of a socket to serve for the simulation screen."""
    simulation = open_simulation(open_plant(plant, quiet=True), settings, for_demo=for_demo)
    simulation.turn_key_to_remote()
    simulator = Simulator(simulation, Pace(**pace or {}))
    try:
        async with simulator.serving(host, port, Path(console) if console else None) as endpoints:
            yield {name: str(endpoint) for name, endpoint in endpoints.items()}
    except OSError as error:
        raise UsageError(port_problem("--modbus-port", host, port, error)) from None
    except ExceptionGroup as errors:
        if isinstance(errors.exceptions[0], ModelError):
            raise CommandError(str(errors.exceptions[0])) from None
        raise
