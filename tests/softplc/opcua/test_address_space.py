import math
from datetime import UTC, datetime
from typing import get_args

import pytest
from asyncua import ua

from softplc.catalog import Catalog, PointType, Quality
from tests.softplc.opcua.rig import CATALOG, TYPES, Watch, node, read, wait_for_status

pytestmark = pytest.mark.asyncio(loop_scope="module")


async def test_every_point_is_found_by_browsing_at_its_node_id_with_its_label(viewer):
    assert await viewer.get_namespace_index("urn:plantloop") == 2
    for point in CATALOG.points:
        found = await viewer.nodes.objects.get_child(
            [f"2:{part}" for part in ("tank", *point.name.split("."))]
        )
        assert found.nodeid == ua.NodeId(f"tank.{point.name}", 2)
        assert (await found.read_description()).Text == point.label


async def test_a_tag_refers_back_to_the_plant_and_its_type(viewer):
    (parent,) = await node(viewer, "pump").get_references(direction=ua.BrowseDirection.Inverse)
    assert parent.NodeId == ua.NodeId("tank", 2)
    assert parent.TypeDefinition == ua.NodeId(ua.ObjectIds.BaseObjectType)


async def test_the_catalog_is_served_as_json(viewer):
    assert Catalog.model_validate_json(await node(viewer, "machine.catalog").read_value()) == CATALOG


async def test_every_type_has_its_exact_data_type_and_its_whole_range(scan, viewer):
    assert set(TYPES) == set(get_args(PointType))
    watch = await Watch.start(viewer, "dips")
    scan.publish({f"a_{name}": value for name, (_, value) in TYPES.items()} | {"dips": 1})
    await watch.reach(1)
    for name, (type_name, value) in TYPES.items():
        assert await node(viewer, f"a_{name}").read_data_type() == ua.NodeId(getattr(ua.ObjectIds, type_name))
        variant_type = ua.VariantType["Double" if name == "TIME" else type_name]
        assert (await read(viewer, f"a_{name}")).Value == ua.Variant(value, variant_type)


@pytest.mark.parametrize(
    ("name", "variable_type", "unit", "limits"),
    [
        ("water_temp", "AnalogUnitRangeType", ("°C", 4408652), ua.Range(0, 50)),
        ("level", "AnalogItemType", None, ua.Range(0, 100)),
        ("dips", "AnalogUnitType", ("dips", -1), None),
        ("pump", "BaseDataVariableType", None, None),
    ],
)
async def test_unit_and_range_come_with_the_matching_variable_type(viewer, name, variable_type, unit, limits):
    tag = node(viewer, name)
    properties = {
        (await p.read_browse_name()).to_string(): await p.read_value() for p in await tag.get_properties()
    }
    units = properties.get("0:EngineeringUnits")
    assert await tag.read_type_definition() == ua.NodeId(getattr(ua.ObjectIds, variable_type))
    assert (units and (units.DisplayName.Text, units.UnitId)) == unit
    assert properties.get("0:EURange") == limits


async def test_quality_becomes_the_status_code(scan, viewer):
    watch = await Watch.start(viewer, "water_temp")
    for quality in (Quality.LOST, Quality.SENSOR_FAILURE, Quality.GOOD):
        scan.publish({"water_temp": 20.0}, {"water_temp": quality})
    await watch.reach(20.0)
    assert watch.seen == [0.0, "BadNoCommunication", "BadSensorFailure", 20.0]


async def test_the_source_timestamp_is_the_frames_time(scan, viewer):
    watch = await Watch.start(viewer, "level")
    scan.publish({"level": 7}, unix_ns=1_700_000_000_123_456_789)
    await watch.reach(7)
    assert watch.last.SourceTimestamp == datetime(2023, 11, 14, 22, 13, 20, 123456, UTC)


async def test_every_change_of_a_burst_reaches_a_subscriber_in_order(scan, viewer):
    count, pulses = await Watch.start(viewer, "dips"), await Watch.start(viewer, "pump")
    for number in range(1, 1001):
        scan.publish({"dips": number, "pump": number % 2 == 1})
    scan.set_quality("pump", Quality.LOST)
    await count.reach(1000)
    await pulses.reach("BadNoCommunication")
    assert count.seen == list(range(1001))
    assert pulses.seen[:-1] == [number % 2 == 1 for number in range(1001)]


async def test_infinity_and_nan_arrive_as_they_are(scan, viewer):
    watch = await Watch.start(viewer, "water_temp")
    for value in (math.nan, -math.inf):
        scan.publish({"water_temp": value})
    await watch.reach(-math.inf)
    assert math.isnan(watch.seen[1])


@pytest.mark.parametrize(
    ("name", "value"), [("level", 40000), ("water_temp", 1e300), ("pump", "on"), ("a_STRING", 1)]
)
async def test_a_value_that_does_not_fit_its_type_spoils_only_its_own_point(scan, viewer, name, value):
    scan.publish({"dips": 3, name: value})
    await wait_for_status(viewer, name, "BadOutOfRange")
    assert await node(viewer, "dips").read_value() == 3


async def test_a_deadband_hides_neither_a_slow_drift_nor_a_bad_status(scan, viewer):
    watch = await Watch.start(viewer, "level", deadband=2.0)
    for level in range(1, 8):
        scan.publish({"level": level})
    scan.set_quality("level", Quality.LOST)
    scan.set_quality("level", Quality.GOOD)
    scan.publish({"level": 99})
    await watch.reach(99)
    assert watch.seen == [0, 3, 6, "BadNoCommunication", 7, 99]


@pytest.mark.parametrize("interval_ms", [0, 0.001, math.nan])
async def test_a_publishing_interval_cannot_be_so_short_that_it_takes_the_loop(operator, interval_ms):
    wanted = ua.CreateSubscriptionParameters(RequestedPublishingInterval=interval_ms)
    result = await operator.uaclient.create_subscription(wanted, lambda _: None)
    assert result.RevisedPublishingInterval == 10
