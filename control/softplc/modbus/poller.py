"""The one owner of a device's link. It exchanges the process image with the device, beside the scan."""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable

from pymodbus.client import AsyncModbusTcpClient
from pymodbus.exceptions import ModbusException
from pymodbus.pdu import ModbusPDU

from softplc.modbus.blocks import Block, from_wire, plan_blocks, to_wire
from softplc.plant.schema import MS
from softplc.plant.values import BIT_TABLES, Endpoint
from softplc.scan import variables
from softplc.scan.controller import Controller

_RETRY_S = 0.05
_RETRY_WHEN_LOST_S = 0.5
_EXCEPTIONS = {1: "illegal function", 2: "illegal data address", 3: "illegal data value", 4: "device failure"}

log = logging.getLogger(__name__)


class _ExchangeError(Exception):
    pass


class Poller:
    def __init__(self, controller: Controller, name: str, endpoint: Endpoint) -> None:
        description = controller.plant.description
        self.name = name
        self.problem = ""
        """Why the last exchange failed."""
        self.exchanges = 0
        self.round_trip_ns = 0
        self.tried = asyncio.Event()
        """Set once the first exchange has worked or failed."""
        self._controller = controller
        self._endpoint = endpoint
        self._device = device = description.file.devices[name]
        tags = description.points_on(name).values()
        self._reads = plan_blocks(tag for tag in tags if not tag.is_output)
        self._writes = plan_blocks(tag for tag in tags if tag.is_output)
        # One lost reply is forgiven, but never a gap in which the device's watchdog may have run out.
        self._max_age_ns = 2 * (device.timeout_ns + description.file.scan_ns)
        if device.watchdog:
            self._max_age_ns = min(self._max_age_ns, device.watchdog.time_ns)
        self._scan_watchdog_ns = description.file.watchdog_ns
        self._scanned = asyncio.Event()
        self._scanned_ns = 0
        self._fresh_ns: int | None = None
        self._lapsed = False
        self._reported_lost = False

    def is_live(self, wall_ns: int) -> bool:
        """Called once a scan. A gap counts even if the device came back before the scan saw it."""
        live = self._is_fresh(wall_ns) and not self._lapsed
        self._lapsed = False
        if live == self._reported_lost:
            self._reported_lost = not live
            if live:
                log.warning("%s at %s answers again.", self.name, self._endpoint)
            else:
                log.error("Field I/O lost: %s.", self.outage())
        return live

    def outage(self) -> str:
        problem = self.problem or f"no exchange for {self._max_age_ns / MS:g} ms"
        return f"{self.name} at {self._endpoint}: {problem}"

    def note_scan(self, wall_ns: int) -> None:
        """The image holds new outputs: send them."""
        self._scanned_ns = wall_ns
        self._scanned.set()

    async def run(self) -> None:
        while True:
            # A new client for each attempt: no back-off builds up, and no late reply is taken for a new one.
            client = AsyncModbusTcpClient(
                self._endpoint.host,
                port=self._endpoint.port,
                timeout=self._device.timeout_ns / 1e9,
                retries=0,
                reconnect_delay=0,
            )
            try:
                await self._connect(client)
                while True:
                    self._scanned.clear()
                    await self._exchange(client)
                    self.tried.set()
                    await self._scanned.wait()
            except _ExchangeError as error:
                self.problem = str(error)
            finally:
                client.close()
            self.tried.set()
            await asyncio.sleep(_RETRY_S if self._is_fresh(time.monotonic_ns()) else _RETRY_WHEN_LOST_S)

    def _is_fresh(self, wall_ns: int) -> bool:
        return self._fresh_ns is not None and wall_ns - self._fresh_ns <= self._max_age_ns

    async def _connect(self, client: AsyncModbusTcpClient) -> None:
        if not await client.connect():
            raise _ExchangeError("no connection")
        watchdog = self._device.watchdog
        if watchdog and (register := watchdog.time_register) is not None:
            await self._ask(
                f"the setting of its watchdog, holding {register}",
                lambda: client.write_register(register, watchdog.time_ns // MS, device_id=self._device.unit),
            )

    async def _exchange(self, client: AsyncModbusTcpClient) -> None:
        started_ns = time.monotonic_ns()
        # Outputs of a scan that has stalled, or not run yet, must not feed the device's watchdog.
        if self._scanned_ns and started_ns - self._scanned_ns <= self._scan_watchdog_ns:
            # Taken all at once, so that every block comes from the same scan.
            outputs = [
                [to_wire(self._controller[variables.raw(tag.name)]) for tag in block.tags]
                for block in self._writes
            ]
            for block, points in zip(self._writes, outputs, strict=True):
                await self._write(client, block, points)
        inputs = [await self._read(client, block) for block in self._reads]
        for block, points in zip(self._reads, inputs, strict=True):
            for tag, point in zip(block.tags, points, strict=False):
                self._controller[variables.raw(tag.name)] = from_wire(tag, point)
        ended_ns = time.monotonic_ns()
        self._lapsed |= self._fresh_ns is not None and not self._is_fresh(ended_ns)
        self._fresh_ns, self.round_trip_ns, self.problem = started_ns, ended_ns - started_ns, ""
        self.exchanges += 1

    async def _write(self, client: AsyncModbusTcpClient, block: Block, points: list[int]) -> None:
        unit, what = self._device.unit, f"a write to {block}"
        if block.table == "coil":
            await self._ask(
                what, lambda: client.write_coils(block.start, [*map(bool, points)], device_id=unit)
            )
        else:
            await self._ask(what, lambda: client.write_registers(block.start, points, device_id=unit))

    async def _read(self, client: AsyncModbusTcpClient, block: Block) -> list[int]:
        read = {
            "coil": client.read_coils,
            "discrete": client.read_discrete_inputs,
            "input": client.read_input_registers,
            "holding": client.read_holding_registers,
        }[block.table]
        count = len(block.tags)
        reply = await self._ask(
            f"a read of {block}", lambda: read(block.start, count=count, device_id=self._device.unit)
        )
        points: list[int] = list(reply.bits if block.table in BIT_TABLES else reply.registers)
        if len(points) < count:
            raise _ExchangeError(f"a short answer to a read of {block}")
        return points

    async def _ask(self, what: str, request: Callable[[], Awaitable[ModbusPDU]]) -> ModbusPDU:
        try:
            reply = await request()
        except (ModbusException, OSError):
            raise _ExchangeError(f"no answer to {what}") from None
        if reply.isError():
            code = reply.exception_code
            raise _ExchangeError(f"it refused {what} ({_EXCEPTIONS.get(code, f'exception {code}')})")
        return reply
