"""The demo's simulator. No bad or stale value bars a request, for this is how a fault is cleared."""

import json
from collections.abc import Sequence
from typing import Annotated

from asyncua import ua
from fastapi import APIRouter, Depends, HTTPException
from pydantic import Field

from scada.connection import Input
from scada.desk import Desk
from scada.messages import Command, LeaseCommand, ModeCommand, Outcome, SettingCommand
from scada.routes.access import AtDesk
from softplc.access import Role
from softplc.address_space import SIMULATION, SimulationState, SimulationVerb

router = APIRouter(prefix="/api/plants/{plant}/simulation", tags=["simulation"])


async def _require_simulator(desk: AtDesk) -> Desk:
    if desk.live.description is None or not desk.live.description.has_simulator:
        raise HTTPException(404, "This plant has no simulator. Only `plantloop demo` has one.")
    return desk


AtSimulator = Annotated[Desk, Depends(_require_simulator)]


class NamedCommand(Command):
    name: str = Field(max_length=128)


class JobCommand(NamedCommand):
    arguments: dict[str, str] = Field(default={}, description="Those left out take their defaults.")


class FaultCommand(NamedCommand):
    kind: str = Field(max_length=128)


@router.get("")
async def simulation_state(plant: str, desk: AtSimulator) -> SimulationState:
    """For operators and engineers."""
    accepted, reason, state = await desk.call(plant, SimulationVerb.READ_STATE, owner=SIMULATION)
    if not accepted:
        raise HTTPException(403 if desk.commands.role is Role.VIEWER else 503, reason)
    return SimulationState.model_validate_json(state)


@router.post("/select")
async def select(plant: str, desk: AtSimulator, command: ModeCommand) -> Outcome:
    return await _ask(desk, plant, SimulationVerb.SELECT, [command.mode], command)


@router.post("/set_switch")
async def set_switch(plant: str, desk: AtSimulator, command: SettingCommand) -> Outcome:
    return await _ask(desk, plant, SimulationVerb.SET_SWITCH, [command.name, command.value], command)


@router.post("/press")
async def press(plant: str, desk: AtSimulator, command: LeaseCommand) -> Outcome:
    """The buttons come up after 500 ms unless renewed."""
    return await _ask(desk, plant, SimulationVerb.PRESS, _tags(command), command)


@router.post("/renew")
async def renew_press(plant: str, desk: AtSimulator, command: LeaseCommand) -> Outcome:
    return await _ask(desk, plant, SimulationVerb.RENEW, _tags(command), command)


@router.post("/release")
async def release_press(plant: str, desk: AtSimulator, command: LeaseCommand) -> Outcome:
    """Passed on however late it is."""
    return await _ask(desk, plant, SimulationVerb.RELEASE, _tags(command), Command())


@router.post("/do_job")
async def do_job(plant: str, desk: AtSimulator, command: JobCommand) -> Outcome:
    return await _ask(
        desk, plant, SimulationVerb.DO_JOB, [command.name, json.dumps(command.arguments)], command
    )


@router.post("/set_number")
async def set_number(plant: str, desk: AtSimulator, command: SettingCommand) -> Outcome:
    return await _ask(desk, plant, SimulationVerb.SET_NUMBER, [command.name, command.value], command)


@router.post("/inject_fault")
async def inject_fault(plant: str, desk: AtSimulator, command: FaultCommand) -> Outcome:
    return await _ask(desk, plant, SimulationVerb.INJECT_FAULT, [command.name, command.kind], command)


@router.post("/clear_fault")
async def clear_fault(plant: str, desk: AtSimulator, command: NamedCommand) -> Outcome:
    return await _ask(desk, plant, SimulationVerb.CLEAR_FAULT, [command.name], command)


def _tags(command: LeaseCommand) -> list[Input]:
    return [ua.Variant(command.tags, ua.VariantType.String)]


async def _ask(
    desk: Desk, plant: str, verb: SimulationVerb, inputs: Sequence[Input], command: Command
) -> Outcome:
    return await desk.request(plant, verb, inputs, command.stamp, owner=SIMULATION)
