"""plantloop nodeset"""

import sys

from plantloop.inputs import open_plant
from softplc.opcua.nodeset import nodeset_xml
from softplc.scan.publishing import make_catalog
from softplc.scan.runtime import diagnostic_points


def run_nodeset(name: str) -> None:
    plant = open_plant(name)
    catalog = make_catalog(plant, diagnostic_points(plant), simulated=False, speed=1.0)
    # Bytes, because the file declares UTF-8 whatever the terminal's encoding is.
    sys.stdout.buffer.write(nodeset_xml(catalog))
