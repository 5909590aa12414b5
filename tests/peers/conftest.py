import subprocess

import pytest

from tests.support.processes import PLANTLOOP


@pytest.fixture(scope="session")
def printer_xml():
    return subprocess.check_output([PLANTLOOP, "nodeset", "hydro_printer"])
