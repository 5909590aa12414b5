"""plantloop sim"""

from plantloop.inputs import open_plant, open_simulation
from plantloop.ports import modbus_ports, require_ports
from plantloop.processes.supervisor import Supervisor, supervise


def run_simulator(name: str, host: str, port: int, settings: list[str]) -> None:
    plant = open_plant(name)
    open_simulation(plant, settings)
    require_ports(host, modbus_ports(port, len(plant.description.file.devices)))

    async def job(supervisor: Supervisor) -> None:
        sim = await supervisor.spawn("sim")
        devices = await sim.start(plant=plant.folder, settings=settings, for_demo=False, host=host, port=port)
        flags = [f"--device {device}={address}" for device, address in devices.items()]
        print(f"Simulating {plant.name}. Control it with: plantloop run", name, *flags, flush=True)
        await supervisor.until_one_ends()

    supervise(job)
