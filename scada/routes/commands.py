"""A route for each of a machine's methods. A refusal is an answer, with status 200."""

from fastapi import APIRouter

from scada.messages import Command, LeaseCommand, ModeCommand, Outcome, RecipeCommand, SettingCommand
from scada.routes.access import AtDesk
from softplc.address_space import Verb

router = APIRouter(prefix="/api/plants/{plant}", tags=["commands"])


@router.post("/set_mode")
async def set_mode(plant: str, desk: AtDesk, command: ModeCommand) -> Outcome:
    return await desk.give(plant, Verb.SET_MODE, [command.mode], command.stamp)


@router.post("/start")
async def start(plant: str, desk: AtDesk, command: Command | None = None) -> Outcome:
    return await desk.give(plant, Verb.START, stamp=command.stamp if command else None)


@router.post("/reset")
async def reset(plant: str, desk: AtDesk, command: Command | None = None) -> Outcome:
    return await desk.give(plant, Verb.RESET, stamp=command.stamp if command else None)


@router.post("/change_setting")
async def change_setting(plant: str, desk: AtDesk, command: SettingCommand) -> Outcome:
    return await desk.give(plant, Verb.CHANGE_SETTING, [command.name, command.value], command.stamp)


@router.post("/load_recipe")
async def load_recipe(plant: str, desk: AtDesk, command: RecipeCommand) -> Outcome:
    """Changes all of the recipe's settings, or none."""
    return await desk.give(plant, Verb.LOAD_RECIPE, [command.name], command.stamp)


@router.post("/stop")
async def stop(plant: str, desk: AtDesk) -> Outcome:
    """Always attempted, whatever the body holds."""
    return await desk.give(plant, Verb.STOP)


@router.post("/emergency_stop")
async def emergency_stop(plant: str, desk: AtDesk) -> Outcome:
    """Always attempted, whatever the body holds. Not safety-rated."""
    return await desk.give(plant, Verb.EMERGENCY_STOP)


@router.post("/hold")
async def hold(plant: str, desk: AtDesk, command: LeaseCommand) -> Outcome:
    """Presses hold-to-run buttons, for 500 ms unless renewed. scada never renews by itself."""
    return await desk.give(plant, Verb.HOLD, command.tags, command.stamp)


@router.post("/renew")
async def renew(plant: str, desk: AtDesk, command: LeaseCommand) -> Outcome:
    """Refused once the lease has ended."""
    return await desk.give(plant, Verb.RENEW, command.tags, command.stamp)


@router.post("/release")
async def release(plant: str, desk: AtDesk, command: LeaseCommand) -> Outcome:
    """An empty list of tags releases all that this login holds."""
    return await desk.give(plant, Verb.RELEASE, command.tags, command.stamp)
