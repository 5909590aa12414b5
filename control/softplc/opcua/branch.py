"""A branch of asyncua's address space that can be replaced while clients are subscribed to it."""

from collections.abc import Mapping

from asyncua import ua
from asyncua.server.address_space import NodeData
from asyncua.server.internal_server import InternalServer
from asyncua.ua.attribute_ids import AttributeIds
from asyncua.ua.object_ids import ObjectIds
from asyncua.ua.status_codes import StatusCodes

from softplc.opcua.identifiers import standard_id, status_code

_HAS_TYPE_DEFINITION = standard_id(ObjectIds.HasTypeDefinition)


class Branch:
    def __init__(self, server: InternalServer) -> None:
        self._space = server.aspace
        self._service = server.node_mgt_service
        self._items: list[ua.AddNodesItem] = []

    async def replace(self, items: list[ua.AddNodesItem], values: Mapping[ua.NodeId, ua.DataValue]) -> None:
        """The first item is the root, and parents come before their children. `values` are the first ones.

        A monitored item carries on if its node id does, and is told BadNodeIdUnknown if not.
        """
        old_nodes = self._remove()
        for item in items:
            self._add(item)
        self._items = items
        for node_id, value in values.items():
            await self._space.write_attribute_value(node_id, AttributeIds.Value, value)
        for node in old_nodes:
            await self._hand_over(node)

    def _remove(self) -> list[NodeData]:
        # asyncua's delete_nodes searches the whole address space once for each node.
        nodes = [self._space[item.RequestedNewNodeId] for item in self._items]
        for node in nodes:
            del self._space[node.nodeid]
        for root in self._items[:1]:
            parent = self._space[root.ParentNodeId]
            parent.references = [ref for ref in parent.references if ref.NodeId != root.RequestedNewNodeId]
        return nodes

    def _add(self, item: ua.AddNodesItem) -> None:
        # asyncua searches a parent's references for duplicates, so that 3,000 tags take 11 s. Ids are
        # unique here, so the earlier children are set aside meanwhile. The parent's type, which asyncua
        # copies into the child's inverse reference, is among its first two references and stays.
        parent = self._space[item.ParentNodeId]
        earlier = parent.references
        parent.references = [ref for ref in earlier[:2] if ref.ReferenceTypeId == _HAS_TYPE_DEFINITION]
        kept = len(parent.references)
        try:
            self._service.add_nodes([item])[0].StatusCode.check()
            earlier += parent.references[kept:]
        finally:
            parent.references = earlier

    async def _hand_over(self, old: NodeData) -> None:
        new = self._space.get(old.nodeid)
        for attribute_id, attribute in old.attributes.items():
            watchers = attribute.datachange_callbacks
            if new is not None and attribute_id in new.attributes:
                new.attributes[attribute_id].datachange_callbacks = watchers
                news = self._space.read_attribute_value(old.nodeid, attribute_id)
            else:
                news = ua.DataValue(StatusCode=status_code(StatusCodes.BadNodeIdUnknown))
                for handle in watchers:
                    del self._space._handle_to_attribute_map[handle]
            for handle, watcher in watchers.items():
                await watcher(handle, news)
