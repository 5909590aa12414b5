"""A small plant, and the ways these tests talk to its server."""

import asyncio

from asyncua import Client, ua
from asyncua.crypto.security_policies import SecurityPolicyBasic256Sha256

from softplc.catalog import HEARTBEAT, STATUS_POINTS, Catalog, Point
from tests.support.stand_in_scan import until

TYPES = {
    "BOOL": ("Boolean", True),
    "SINT": ("SByte", -128),
    "INT": ("Int16", -32768),
    "DINT": ("Int32", -(2**31)),
    "LINT": ("Int64", -(2**63)),
    "USINT": ("Byte", 255),
    "UINT": ("UInt16", 65535),
    "UDINT": ("UInt32", 2**32 - 1),
    "ULINT": ("UInt64", 2**64 - 1),
    "BYTE": ("Byte", 255),
    "WORD": ("UInt16", 65535),
    "DWORD": ("UInt32", 2**32 - 1),
    "LWORD": ("UInt64", 2**64 - 1),
    "REAL": ("Float", 1.5),
    "LREAL": ("Double", 1e300),
    "TIME": ("Duration", 1500.25),
    "STRING": ("String", "añejo\n"),
}
"""Each type's name in OPC UA, and a value at its edge."""

CATALOG = Catalog(
    name="tank",
    title="Dip tank",
    points=(
        Point(name="water_temp", kind="input", type="REAL", label="Water", unit="°C", range=(0, 50)),
        Point(name="level", kind="input", type="INT", label="Level", range=(0, 100)),
        Point(name="dips", kind="memory", type="DINT", label="Dips", unit="dips"),
        Point(name="pump", kind="actuator", type="BOOL", label="Pump"),
        *(Point(name=f"a_{name}", kind="memory", type=name, label=name) for name in TYPES),
        *STATUS_POINTS,
        Point(name="alarms.dry", kind="alarm", type="BOOL", label="The tank is dry"),
        Point(name=HEARTBEAT, kind="diagnostic", type="UDINT", label="Heartbeat"),
    ),
)


async def new_client(controller, keys, account, policy=SecurityPolicyBasic256Sha256, **security):
    """Not yet connected."""
    client = Client(controller.url, timeout=20, watchdog_intervall=60)
    client.application_uri = keys.application_uri
    if account is not None:
        client.set_user(account[0])
        client.set_password(account[1])
    await client.set_security(
        policy, keys.certificate, keys.private_key, server_certificate=controller.certificate, **security
    )
    return client


async def open_channel(client):
    await client.connect_socket()
    await client.send_hello()
    await client.open_secure_channel()


def node(client, name):
    return client.get_node(f"ns=2;s=tank.{name}")


def request(client, verb, *inputs):
    return ua.CallMethodRequest(
        node(client, "machine").nodeid, node(client, f"machine.{verb}").nodeid, list(inputs)
    )


async def call(client, verb, *arguments):
    inputs = [ua.Variant(argument, ua.VariantType.String) for argument in arguments]
    return tuple(await node(client, "machine").call_method(node(client, f"machine.{verb}"), *inputs))


async def read(client, name):
    return await node(client, name).read_data_value(raise_on_bad_status=False)


async def wait_for_status(client, name, status):
    async with asyncio.timeout(20):
        while (await read(client, name)).StatusCode.name != status:
            await asyncio.sleep(0.005)


class Watch:
    """Each notification of one point, as its value or else the name of its bad status."""

    def __init__(self):
        self.seen = []
        self.last = None

    @classmethod
    async def start(cls, client, name, deadband=None):
        watch = cls()
        watch.subscription = await client.create_subscription(10, watch)
        if deadband is None:
            await watch.subscription.subscribe_data_change(node(client, name))
        else:
            await watch.subscription.deadband_monitor(node(client, name), deadband)
        await until(lambda: watch.seen)
        return watch

    def datachange_notification(self, _node, value, data):
        self.last = data.monitored_item.Value
        self.seen.append(value if self.last.StatusCode.is_good() else self.last.StatusCode.name)

    async def reach(self, expected):
        await until(lambda: self.seen[-1] == expected)
