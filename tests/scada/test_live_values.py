import math

import pytest

from scada.live_values import STALE_AFTER_S, LiveValues
from softplc.catalog import HEARTBEAT, Catalog, Point

CATALOG = Catalog(
    name="meter",
    title="Meter",
    points=(
        Point(name=HEARTBEAT, kind="diagnostic", type="UDINT", label="Heartbeat"),
        Point(name="flow", kind="input", type="LREAL", label="Flow"),
    ),
)


@pytest.fixture
def live():
    live = LiveValues()
    live.describe(CATALOG)
    live.put("flow", 1.0, 0)
    live.put(HEARTBEAT, 7, 0)
    return live


def test_values_are_live_only_while_the_heartbeat_moves(live):
    assert live.is_stale(0)
    live.put(HEARTBEAT, 8, 10)
    assert not live.is_stale(10 + STALE_AFTER_S)
    live.put(HEARTBEAT, 8, 11)
    assert live.is_stale(10.01 + STALE_AFTER_S)


def test_the_first_count_of_a_new_connection_proves_nothing(live):
    live.put(HEARTBEAT, 8, 0)
    live.disconnect()
    live.put(HEARTBEAT, 9, 0)
    assert live.is_stale(0)


@pytest.mark.parametrize("value", [None, math.nan, math.inf])
def test_a_value_that_is_bad_or_no_number_casts_doubt_until_it_is_good(live, value):
    live.put(HEARTBEAT, 8, 0)
    live.put("flow", value, 0)
    assert live.values["flow"] is None
    assert "Flow" in live.doubt(0)
    live.put("flow", 2.0, 0)
    assert live.doubt(0) == ""


def test_an_integer_that_javascript_would_round_goes_as_text(live):
    live.put("flow", 2**53 + 1, 0)
    assert live.values["flow"] == "9007199254740993"
