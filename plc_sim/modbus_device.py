"""One simulated Modbus TCP rack: a device's points of a simulation, behind a watchdog."""

import asyncio
import contextlib
import errno
import logging
from collections.abc import AsyncIterator, Callable
from typing import cast

from pymodbus.constants import ExcCodes
from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

from plc_sim.simulation import Simulation
from softplc.modbus.blocks import from_wire, to_wire
from softplc.plant.schema import MS
from softplc.plant.values import BIT_TABLES, Address, Endpoint, Table

_READ_FUNCTIONS: dict[Table, int] = {"coil": 1, "discrete": 2, "holding": 3, "input": 4}
_WRITTEN_TABLES: dict[int, Table] = {
    5: "coil",
    15: "coil",
    6: "holding",
    16: "holding",
    22: "holding",
    23: "holding",
}

log = logging.getLogger(__name__)


class ModbusDevice:
    def __init__(self, simulation: Simulation, name: str, catch_up: Callable[[], int]) -> None:
        """`catch_up` brings the simulation up to now, and returns the wall clock in ns."""
        description = simulation.plant.description
        self._simulation = simulation
        self._name = name
        self._catch_up = catch_up
        self._section = description.file.devices[name]
        self._tags = description.points_on(name)
        watchdog = self._section.watchdog
        self._watchdog_ns = watchdog.time_ns if watchdog else 0
        self._watchdog_at: Address | None = None
        if watchdog and watchdog.time_register is not None:
            self._watchdog_at = Address(name, "holding", watchdog.time_register)
        self._written_ns: int | None = None
        self.raw_inputs: dict[str, bool | int] = {}
        self._served: dict[Address, bool | int] = {}
        self._refreshing = False
        self._server: ModbusTcpServer

    @property
    def is_driven(self) -> bool:
        """A controller has written outputs, and the watchdog has not run out since."""
        return self._written_ns is not None

    def watch(self, wall_ns: int) -> None:
        """Only a write to an output feeds the watchdog: a client that just reads keeps nothing running."""
        if self._written_ns is not None and 0 < self._watchdog_ns < wall_ns - self._written_ns:
            self._written_ns = None
            self._simulation.fall_back(self._name)
            log.warning("The watchdog of the simulated %s ran out, and made its outputs safe.", self._name)

    @contextlib.asynccontextmanager
    async def listening(self, endpoint: Endpoint) -> AsyncIterator[Endpoint]:
        blocks = (self._block("coil"), self._block("discrete"), self._block("holding"), self._block("input"))
        device = SimDevice(self._section.unit, simdata=blocks, action=self._on_request)
        self._server = ModbusTcpServer(device, address=endpoint)
        try:
            await self._server.serve_forever(background=True)
        except RuntimeError:
            # pymodbus logs the OSError and raises this in its place.
            raise OSError(errno.EADDRINUSE, f"Can't listen on {endpoint}") from None
        try:
            listener = cast(asyncio.Server, self._server.transport)
            yield Endpoint(endpoint.host, listener.sockets[0].getsockname()[1])
        finally:
            self._server.close()

    def _block(self, table: Table) -> list[SimData]:
        """A table from address 0 to its last point."""
        addresses = [*self._tags, *filter(None, [self._watchdog_at])]
        size = 1 + max((address.number for address in addresses if address.table == table), default=0)
        if table in BIT_TABLES:
            return [SimData(0, values=[False] * size, datatype=DataType.BITS)]
        return [SimData(0, values=[0] * size, datatype=DataType.REGISTERS)]

    async def _on_request(
        self,
        function: int,
        _block_start: int,
        start: int,
        _count: int,
        _registers: list[int],
        written: list[int] | list[bool] | None,
    ) -> ExcCodes | None:
        # pymodbus also calls this for our own writes to its tables.
        if self._refreshing:
            return None
        wall_ns = self._catch_up()
        if self._name in self._simulation.lost_devices:
            return ExcCodes.GATEWAY_NO_RESPONSE
        for number, point in enumerate(written or (), start):
            self._write(Address(self._name, _WRITTEN_TABLES[function], number), point, wall_ns)
        if not written:
            await self._refresh()
        return None

    def _write(self, address: Address, point: bool | int, wall_ns: int) -> None:
        self._served[address] = point
        if address == self._watchdog_at:
            self._watchdog_ns = point * MS
        elif (tag := self._tags.get(address)) and tag.is_output:
            self._simulation.write_output(tag, from_wire(tag, point))
            self._written_ns = wall_ns

    async def _refresh(self) -> None:
        """Nothing in here yields to the loop, so no other request meets the flag."""
        raws = self.raw_inputs | self._simulation.raw_outputs
        points = {address: to_wire(raws[tag.name]) for address, tag in self._tags.items()}
        if self._watchdog_at:
            points[self._watchdog_at] = self._watchdog_ns // MS
        self._refreshing = True
        try:
            for address, point in points.items():
                if self._served.get(address) != point:
                    function = _READ_FUNCTIONS[address.table]
                    await self._server.async_setValues(self._section.unit, function, address.number, [point])
        finally:
            self._refreshing = False
        self._served = points
