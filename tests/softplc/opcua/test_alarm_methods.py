"""What only an OPC UA client can get wrong. tests/scada/test_alarms.py has the rest."""

import pytest

from tests.softplc.opcua.rig import call, wait_for_status

pytestmark = pytest.mark.asyncio(loop_scope="module")


@pytest.mark.parametrize(
    ("method", "inputs", "said"),
    [
        ("shelve", ["dry", "soon", ""], "'soon' is not a duration"),
        ("alarm_journal", ["", "", "501"], "'limit' must be a whole number from 1 to 500"),
        ("alarm_journal", ["", "9" * 30, "5"], "'before' must be"),
        ("alarm_statistics", ["0s"], "The period must be"),
        ("alarm_statistics", ["a week"], "not a duration"),
    ],
)
async def test_text_that_is_no_number_or_duration_is_refused(operator, method, inputs, said):
    accepted, reason, *_ = await call(operator, method, *inputs)
    assert not accepted and said in reason


async def test_the_alarm_list_is_bad_while_the_scan_is_silent(scan, viewer):
    await wait_for_status(viewer, "machine.alarm_list", "Good")
    scan.go_silent()
    await wait_for_status(viewer, "machine.alarm_list", "BadNoCommunication")
    scan.resume()
    await wait_for_status(viewer, "machine.alarm_list", "Good")
