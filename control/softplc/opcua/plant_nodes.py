"""The plant's nodes, kept in step with the scan."""

from datetime import UTC, datetime, timedelta
from functools import partial

from asyncua import ua
from asyncua.server.internal_server import InternalServer
from asyncua.ua.attribute_ids import AttributeIds
from asyncua.ua.status_codes import StatusCodes

from softplc.address_space import CATALOG, Verb, method_name, node_name
from softplc.catalog import Catalog, PointType, Quality
from softplc.link.client import LinkClient
from softplc.link.messages import Frame, Hello
from softplc.opcua.branch import Branch
from softplc.opcua.identifiers import string_id
from softplc.opcua.layout import MACHINE, lay_out
from softplc.opcua.methods import call_method
from softplc.opcua.values import bad_value, data_value

_UNIX_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


class PlantNodes:
    """The link's `Follower`."""

    def __init__(self, server: InternalServer, namespace: int, link: LinkClient) -> None:
        self._space = server.aspace
        self._branch = Branch(server)
        self._namespace = namespace
        self._link = link
        self._catalog: Catalog | None = None
        self._points: dict[str, tuple[ua.NodeId, PointType]] = {}

    async def on_hello(self, hello: Hello) -> None:
        catalog = hello.catalog
        if catalog == self._catalog:
            return
        items = lay_out(catalog, self._namespace)

        def node_id(name: str) -> ua.NodeId:
            return string_id(node_name(catalog.name, name), self._namespace)

        self._points = {point.name: (node_id(point.name), point.type) for point in catalog.points}
        now = datetime.now(UTC)
        unknown = bad_value(StatusCodes.BadNoCommunication, now, now)
        values = {point_id: unknown for point_id, _ in self._points.values()}
        values[node_id(CATALOG)] = data_value("STRING", catalog.model_dump_json(), Quality.GOOD, now, now)
        await self._branch.replace(items, values)
        for verb in Verb:
            self._space.add_method_callback(
                string_id(method_name(catalog.name, verb), self._namespace),
                partial(call_method, self._link, node_id(MACHINE), verb),
            )
        self._catalog = catalog

    async def on_frame(self, frame: Frame) -> None:
        if strangers := frame.values.keys() - self._points.keys():
            raise ValueError(f"the point {min(strangers)!r} is not in the catalog")
        source, now = _UNIX_EPOCH + timedelta(microseconds=frame.unix_ns // 1000), datetime.now(UTC)
        for name, value in frame.values.items():
            node_id, type_ = self._points[name]
            await self._publish(
                node_id, data_value(type_, value, frame.bad.get(name, Quality.GOOD), source, now)
            )

    async def on_outage(self) -> None:
        now = datetime.now(UTC)
        unknown = bad_value(StatusCodes.BadNoCommunication, now, now)
        for node_id, _ in self._points.values():
            await self._publish(node_id, unknown)

    async def _publish(self, node_id: ua.NodeId, value: ua.DataValue) -> None:
        (await self._space.write_attribute_value(node_id, AttributeIds.Value, value)).check()
