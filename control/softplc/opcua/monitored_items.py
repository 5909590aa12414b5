"""Deadbands that never hide a bad status or a slow drift."""

from weakref import WeakKeyDictionary

from asyncua import ua
from asyncua.server.address_space import AddressSpace
from asyncua.server.internal_subscription import InternalSubscription
from asyncua.server.monitored_item_service import MonitoredItemService, MonitoredItemValues


class MonitoredItems(MonitoredItemService):
    """asyncua measures from the previous sample, and drops a change to or from the null of a bad status.

    Part 4, 7.22.2 measures from the value last reported, and always reports a change of status.
    """

    def __init__(self, subscription: InternalSubscription, space: AddressSpace) -> None:
        super().__init__(subscription, space)
        self._reported: WeakKeyDictionary[MonitoredItemValues, object] = WeakKeyDictionary()

    def _is_deadband_exceeded(self, values: MonitoredItemValues, flt: ua.DataChangeFilter) -> bool:
        sample = values.get_current_datavalue()
        new = sample.Value.Value if sample is not None and sample.Value is not None else None
        last = self._reported.get(values)
        if (
            flt.DeadbandType == ua.DeadbandType.Absolute
            and isinstance(new, int | float)
            and isinstance(last, int | float)
            and abs(new - last) <= flt.DeadbandValue
        ):
            return False
        self._reported[values] = new
        return True
