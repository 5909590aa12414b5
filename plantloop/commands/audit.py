"""plantloop audit"""

import csv
import sys
from typing import Annotated

import typer

from plantloop.controller_state import PlantName, State, explained, state_folder
from plantloop.terminal_table import print_table


def audit(
    last: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, max=2**62, help="Only the newest N entries.", show_default="all"),
    ] = None,
    user: Annotated[str, typer.Option(metavar="NAME", help="Only this user's entries.")] = "",
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV, for a spreadsheet.")] = False,
    state: State = None,
    plant: PlantName = None,
) -> None:
    """Print a controller's audit trail, oldest first. It may be running."""
    from softplc.access import AuditEntry
    from softplc.audit import AUDIT_FILE, read_entries
    from softplc.tag_list.formulas import defuse

    path = state_folder(state, plant) / AUDIT_FILE
    with explained():
        entries = read_entries(path, last, user=user) if path.exists() else []
    headings = list(AuditEntry.model_fields)
    rows = [[str(cell) for cell in entry.model_dump().values()] for entry in reversed(entries)]
    if as_csv:
        csv.writer(sys.stdout).writerows([headings, *(map(defuse, row) for row in rows)])
    else:
        print_table(headings, rows)
