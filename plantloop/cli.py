"""The commands and their flags."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from plantloop.commands import tags, token, trust, user
from plantloop.commands.audit import audit
from plantloop.commands.test import test
from plantloop.exits import CommandError
from plantloop.ports import HMI_PORT, LOOPBACK, MODBUS_PORT, OPCUA_PORT
from plantloop.schemas import SchemaName, schema_text

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

Plant = Annotated[str, typer.Argument(metavar="PLANT", help="A plant's folder, or a bundled plant's name.")]
Host = Annotated[str, typer.Option(help="The address to listen on.")]
HmiPort = Annotated[int, typer.Option(min=0, max=65535, help="The web page's port; 0 takes a free one.")]
OpcuaPort = Annotated[int, typer.Option(min=0, max=65535, help="The OPC UA port; 0 takes a free one.")]
ModbusPort = Annotated[
    int, typer.Option(min=0, max=65535, help="The first simulated device's port; 0 takes a free one.")
]
Parameters = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="Set a parameter of the model. May be repeated."),
]


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"plantloop {version('plantloop')}")
        raise typer.Exit


@app.callback()
def _plantloop(
    version: Annotated[
        bool, typer.Option("--version", is_eager=True, callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """PLC-style control and SCADA. Begin with: plantloop demo"""


@app.command()
def demo(
    plant: Plant = "hydro_printer",
    speed: Annotated[float, typer.Option(help="Run plant and program this many times faster.")] = 1.0,
    state: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Where endpoints.json goes.", show_default="a temporary folder"),
    ] = None,
    free_ports: Annotated[bool, typer.Option("--free-ports", help="Use any free ports.")] = False,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the link.")] = False,
    hmi_port: HmiPort = HMI_PORT,
    opcua_port: OpcuaPort = OPCUA_PORT,
    modbus_port: ModbusPort = MODBUS_PORT,
    parameters: Parameters = None,
) -> None:
    """Run a plant against its simulator, with the operator page. Real devices are never touched."""
    from plantloop.commands.demo import Ports, run_demo

    ports = Ports(0, 0, 0) if free_ports else Ports(hmi_port, opcua_port, modbus_port)
    run_demo(plant, speed, state, ports, parameters or [], open_browser=not no_browser)


@app.command()
def new(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.")],
    source: Annotated[
        str | None, typer.Option("--from", metavar="PLANT", help="Copy this plant, bundled or your own.")
    ] = None,
) -> None:
    """Start a plant of your own, from a small example that already passes its tests."""
    from plantloop.commands.new import run_new

    run_new(folder, source)


@app.command()
def schema(name: Annotated[SchemaName, typer.Argument(help="The kind of file.")]) -> None:
    """Print the JSON Schema of the plant file or of a scenario file, for an editor."""
    print(schema_text(name), end="")


@app.command()
def nodeset(plant: Plant) -> None:
    """Print a plant's OPC UA address space as NodeSet2 XML, without running it."""
    from plantloop.commands.nodeset import run_nodeset

    run_nodeset(plant)


@app.command()
def check(
    paths: Annotated[list[str], typer.Argument(metavar="PATH...", help="Plants, or Structured Text files.")],
) -> None:
    """Report what is wrong in plants or programs, without running them."""
    from plantloop.commands.check import run_check

    run_check(paths)


app.command()(test)


@app.command("exec")
def exec_(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Structured Text files.")],
    scans: Annotated[int, typer.Option(min=0, help="How many scans to run. The first is at time 0.")] = 1,
    period: Annotated[str, typer.Option(help="The time from one scan to the next.")] = "10ms",
    as_json: Annotated[bool, typer.Option("--json", help="Print one flat JSON object.")] = False,
) -> None:
    """Run programs offline, and print their variables."""
    from plantloop.commands.execute import run_exec

    run_exec(files, scans, period, as_json=as_json)


@app.command()
def run(
    plant: Plant,
    state: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="Holds users and certificates.", show_default="~/.local/state/plantloop/PLANT"
        ),
    ] = None,
    device: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=HOST:PORT", help="Reach a device at another address. May be repeated."),
    ] = None,
    host: Host = LOOPBACK,
    opcua_port: OpcuaPort = OPCUA_PORT,
    trusted_only: Annotated[
        bool, typer.Option("--trusted-only", help="Apply the trust list on loopback too.")
    ] = False,
) -> None:
    """Control the real devices of the plant file, and serve the plant over OPC UA."""
    from plantloop.commands.controller import run_controller

    run_controller(plant, state, device or [], host, opcua_port, trusted_only=trusted_only)


@app.command()
def sim(
    plant: Plant,
    host: Host = LOOPBACK,
    modbus_port: ModbusPort = MODBUS_PORT,
    parameters: Parameters = None,
) -> None:
    """Serve a plant's model as its Modbus devices, with the key switch at Remote."""
    from plantloop.commands.simulator import run_simulator

    run_simulator(plant, host, modbus_port, parameters or [])


@app.command()
def scada(
    logins: Annotated[
        list[Path], typer.Argument(metavar="LOGIN...", help="The scada-login.json of each controller.")
    ],
    state: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="Holds scada's certificate.", show_default="~/.local/state/plantloop/scada"
        ),
    ] = None,
    host: Host = LOOPBACK,
    hmi_port: HmiPort = HMI_PORT,
    certificate: Annotated[
        Path | None,
        typer.Option(
            metavar="PEM", help="Serve HTTPS with this certificate.", show_default="self-signed, off loopback"
        ),
    ] = None,
    key: Annotated[Path | None, typer.Option(metavar="PEM", help="The certificate's private key.")] = None,
    name: Annotated[
        list[str] | None,
        typer.Option(metavar="HOST", help="A further name by which the page is reached. May be repeated."),
    ] = None,
) -> None:
    """Serve the operator page for running controllers."""
    from plantloop.commands.station import run_station

    run_station(logins, state, host, hmi_port, certificate, key, name or [])


app.add_typer(tags.app, name="tags")
app.add_typer(user.app, name="user")
app.add_typer(token.app, name="token")
app.add_typer(trust.app, name="trust")
app.command()(audit)


def main() -> None:
    try:
        app(prog_name="plantloop")
    except CommandError as error:
        print(error, file=sys.stderr)
        sys.exit(error.exit_status)
