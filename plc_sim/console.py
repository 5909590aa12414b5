"""Answers what a person asks of a running simulation, and lets no request bring it down."""

import logging
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from plc_sim.jobs import describe_jobs, do_job
from plc_sim.model import ModelError
from plc_sim.model_file import explain
from plc_sim.model_numbers import model_numbers, set_number
from plc_sim.panel import Panel
from plc_sim.readings import Profile
from plc_sim.simulation import Simulation
from softplc.address_space import SimulationState, Span
from softplc.address_space import SimulationVerb as Verb
from softplc.simulation_messages import SimulationReply, SimulationRequest

_TRIAL_STEPS = 20
_TRIAL_STEP_S = 0.01
_MOST_CPU_S = 0.4
_MOST_SNAPSHOTS = 20

log = logging.getLogger(__name__)


class Console:
    def __init__(self, simulation: Simulation) -> None:
        self._simulation = simulation
        self.panel = Panel(simulation)
        self._snapshots: list[tuple[str, Simulation]] = []
        """Each change by hand, and the simulation just before it."""
        self._problem = ""

    def answer(self, request: SimulationRequest, now_ns: int) -> SimulationReply:
        if now_ns > request.expires_ns and request.verb is not Verb.RELEASE:
            return SimulationReply(refusal="The request reached the simulator late, and has expired.")
        try:
            if request.verb is Verb.READ_STATE:
                return SimulationReply(state=self._state())
            return SimulationReply(old=self._obey(request, now_ns) or "")
        except (ValueError, ModelError) as error:
            return SimulationReply(refusal=f"{str(error).rstrip('. ')}.".replace("?.", "?"))
        # A job is the plant's own Python, and may raise anything.
        except (Exception, SystemExit) as error:
            return SimulationReply(refusal=str(explain(error, self._simulation.plant.folder)))

    def recover(self, failure: ModelError) -> bool:
        """Undoes the last change by hand, for a value may break the model long after its trial.

        False if there is none, and so the model has failed by itself.
        """
        if not self._snapshots:
            return False
        change, before = self._snapshots.pop()
        self._simulation.go_back_to(before, keep_switches=True)
        # The plant has jumped, so the controller must not carry on as if it had not.
        self._simulation.lost_devices.update(self._simulation.plant.description.file.devices)
        self._problem = (
            f"The model failed ({failure}). It is back where it was before {change}, "
            "and its devices are lost until you clear that fault."
        )
        log.error("%s", self._problem)
        return True

    def _obey(self, request: SimulationRequest, now_ns: int) -> str | None:
        """Returns what the request replaced."""
        simulation = self._simulation
        match request.verb, request.arguments:
            case Verb.SELECT, (mode,):
                return self.panel.select(mode)
            case Verb.SET_SWITCH, (name, value):
                return self.panel.set_switch(name, value)
            case Verb.PRESS, names:
                self.panel.press(request.session, names, now_ns)
            case Verb.RENEW, names:
                self.panel.renew(request.session, names, now_ns)
            case Verb.RELEASE, names:
                self.panel.release(request.session, names)
            case Verb.DO_JOB, (name, given):
                self._change(f"the job {name}", lambda: do_job(simulation.model, name, given))
            case Verb.SET_NUMBER, (name, value):
                return self._change(f"{name} was set", lambda: set_number(simulation.model, name, value))
            case Verb.INJECT_FAULT, (name, kind):
                old = ", ".join(simulation.faults.get(name, ()))
                self._change(f"the fault of {name}", lambda: simulation.fault(name, kind))
                return old
            case Verb.CLEAR_FAULT, (name,):
                old = ", ".join(simulation.faults.get(name, ()))
                simulation.clear_fault(name)
                if not simulation.lost_devices:
                    self._problem = ""
                return old
            case _:
                raise ValueError(f"{request.verb} does not take {len(request.arguments)} arguments.")
        return None

    def _change(self, what: str, change: Callable[[], str | None]) -> str | None:
        """All of it happens, and a copy of the model then runs on for a moment, or none of it does."""
        before = self._simulation.copy()
        try:
            with _limited_cpu():
                old = change()
                self._simulation.step(0.0)
                trial = self._simulation.copy()
                for _ in range(_TRIAL_STEPS):
                    trial.step(_TRIAL_STEP_S)
                    trial.changed_inputs()
                trial.model.report()
        except BaseException:
            self._simulation.go_back_to(before, keep_switches=False)
            raise
        self._snapshots.append((what, before))
        if len(self._snapshots) > _MOST_SNAPSHOTS:
            # The first stays, as the only one that is known to be untouched.
            del self._snapshots[1]
        return old

    def _state(self) -> SimulationState:
        model = self._simulation.model
        state = SimulationState(
            positions=list(self.panel.positions),
            selected=self.panel.selected,
            controls=self.panel.controls(),
            jobs=describe_jobs(model),
            numbers=dict(model_numbers(model)),
            damage=model.damage,
            possible_faults=self._simulation.possible_faults,
            faults=self._simulation.faults,
            problem=self._problem,
        )
        try:
            readings = {
                name: Span(least=min(value.values, default=None), most=max(value.values, default=None))
                if isinstance(value, Profile)
                else value
                for name, value in model.report().items()
            }
            state.report = SimulationState(report=dict(readings)).report
        # The rest must still show, or the cause could not be put right.
        except Exception as error:
            state.problem = state.problem or f"No report: {explain(error, self._simulation.plant.folder)}"
        return state


@contextmanager
def _limited_cpu() -> Iterator[None]:
    """A value such as a sampling time of 0 makes a model loop for ever. Only for the main thread."""

    def give_up(*_: object) -> None:
        raise TimeoutError("the model takes too long to compute with this")

    previous = signal.signal(signal.SIGVTALRM, give_up)
    signal.setitimer(signal.ITIMER_VIRTUAL, _MOST_CPU_S)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
