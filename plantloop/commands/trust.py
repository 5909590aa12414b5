"""plantloop trust"""

import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from plantloop.controller_state import PlantName, State, audited, explained, state_folder
from plantloop.exits import UsageError
from plantloop.terminal_table import print_table

app = typer.Typer(
    no_args_is_help=True, help="Manage the OPC UA client certificates that a controller trusts."
)

_SHORTEST_FINGERPRINT = 16
Which = Annotated[
    str,
    typer.Argument(
        metavar="CERTIFICATE",
        help=f"A DER or PEM file, or at least {_SHORTEST_FINGERPRINT} digits of a listed fingerprint.",
    ),
]


@app.command("list")
def list_(state: State = None, plant: PlantName = None) -> None:
    """List the trusted certificates, and those that were turned away."""
    from softplc.trust_list import TrustList

    with explained():
        listed = TrustList(state_folder(state, plant)).listed()
    rows = [
        ("trusted" if entry.trusted else "rejected", entry.fingerprint, entry.expires.date(), entry.subject)
        for entry in listed
    ]
    print_table(("status", "SHA-256 fingerprint", "expires", "subject"), rows)


@app.command()
def add(which: Which, state: State = None, plant: PlantName = None) -> None:
    """Trust a certificate. Anyone can claim any subject, so compare the fingerprint with the client's own."""
    from softplc.trust_list import TrustList, fingerprint

    folder = state_folder(state, plant)
    with audited(folder) as record:
        der = _find(folder, which)
        TrustList(folder).add(der)
        record("trust_certificate", fingerprint(der))
    print(f"Trusted {fingerprint(der)}.", file=sys.stderr)


@app.command()
def remove(which: Which, state: State = None, plant: PlantName = None) -> None:
    """Take a certificate off the list, and end its sessions."""
    from softplc.trust_list import TrustList, fingerprint

    folder = state_folder(state, plant)
    with audited(folder) as record:
        der = _find(folder, which)
        if not TrustList(folder).remove(der):
            raise UsageError(f"{which} is not on the list. See `plantloop trust list`.")
        record("distrust_certificate", fingerprint(der))
    print(f"Removed {fingerprint(der)}.", file=sys.stderr)


def _find(folder: Path, which: str) -> bytes:
    from softplc.trust_list import TrustList, read_certificate

    if os.path.exists(which):
        return read_certificate(Path(which))
    digits = which.lower().replace(":", "")
    found = {entry.der for entry in TrustList(folder).listed() if entry.fingerprint.startswith(digits)}
    if len(digits) < _SHORTEST_FINGERPRINT or len(found) != 1:
        raise UsageError(
            f"{which} is neither a file nor the first {_SHORTEST_FINGERPRINT} or more digits of one "
            "fingerprint in `plantloop trust list`."
        )
    return found.pop()
