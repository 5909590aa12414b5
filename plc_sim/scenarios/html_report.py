"""Writes a run as one HTML page that loads nothing, and prints as an acceptance record."""

from importlib.metadata import version

import jinja2

from plc_sim.readings import Profile, Reading
from plc_sim.scenarios import profile_plot, timing_diagram
from plc_sim.scenarios.results import Run
from plc_sim.scenarios.signals import seconds


def html_report(run: Run) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"seconds": seconds, "brief": _brief, "reading": _reading}
    environment.tests["profile"] = lambda reading: isinstance(reading, Profile)
    environment.globals |= {"timing": timing_diagram, "plotting": profile_plot}
    return environment.get_template("page.html").render(
        run=run,
        file=run.plant.description.file,
        version=version("plantloop"),
        numbers={result.scenario: number for number, result in enumerate(run.results, 1)},
    )


def _brief(time_ns: int) -> str:
    """To four digits, for the head of a narrow column."""
    return seconds(round(time_ns, min(4 - len(str(time_ns)), 0)))


def _reading(value: Reading) -> str:
    return f"{value:.6g}" if isinstance(value, float) else str(value).upper()
