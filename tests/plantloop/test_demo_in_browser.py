"""The whole product: Chromium, scada, OPC UA, the scan, Modbus and the simulator, each in its own process."""

import re
from contextlib import suppress
from functools import partial

from playwright.async_api import expect

from tests.support.browser import browser_page
from tests.support.processes import demo, mbpoll, wait_for
from tests.support.small_plant import write_plant

ACTUATOR_COILS = 7
OUTLAST_A_LEASE = "for (const end = performance.now() + 1200; performance.now() < end; );"


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def point(page, name):
    return page.locator(f'[data-point="{name}"]').first


async def shown_depth(page):
    return float(await point(page, "arm_depth").get_attribute("data-value"))


async def test_log_in_start_the_arm_moves_emergency_stop_it_halts(tmp_path):
    async with demo(tmp_path) as command, browser_page() as page:
        rack = command.endpoints["modbus"]
        await page.goto(command.endpoints["hmi"])
        await page.get_by_label("User").fill(command.endpoints["user"])
        await page.get_by_label("Password").fill(command.endpoints["password"])
        await page.keyboard.press("Enter")
        await expect(point(page, "machine.state")).to_have_attribute("data-value", "idle")
        temp, pulses = await mbpoll(rack, "input", 0, 2)
        assert 300 <= temp < 350 and pulses == 0

        await button(page, "START").click()

        async def has_moved():
            return await shown_depth(page) > 0.1

        await wait_for(has_moved)
        assert await mbpoll(rack, "coil", 0, ACTUATOR_COILS) in ([0, 0, 0, 0, 1, 0, 0], [0, 0, 0, 0, 0, 1, 0])

        await button(page, "EMERGENCY STOP").click()
        await expect(point(page, "machine.state")).to_have_attribute("data-value", "emergency_stopped")
        counts = []

        async def count_stands_still():
            # Each reading takes a new process, and five of them outlast a pulse at the slowest speed.
            counts.extend(await mbpoll(rack, "input", 1))
            return counts[-5:] == [counts[-1]] * 5

        await wait_for(count_stands_still)
        assert await mbpoll(rack, "coil", 0, ACTUATOR_COILS) == [0] * ACTUATOR_COILS
        assert 0.1 * 630 < counts[-1] < 700, "it halted on the way down"

        await button(page, "RESET").click()
        await expect(point(page, "machine.state")).to_have_attribute("data-value", "resetting")
        await expect(point(page, "machine.state")).to_have_attribute("data-value", "idle")
        assert await mbpoll(rack, "discrete", 13) == [1], "the top switch"
        assert "Damage" not in command.output


async def test_the_printed_link_logs_in_and_start_dips_a_part(tmp_path):
    async with demo(tmp_path, "--speed", 10) as command, browser_page() as page:
        await page.goto(command.link)
        await button(page, "START").click()
        await expect(point(page, "machine.step")).to_have_attribute("data-value", "dwelling", timeout=60_000)
        assert await shown_depth(page) > 1.19
        await expect(point(page, "machine.step")).to_have_attribute("data-value", "filtering", timeout=60_000)
        assert "Damage" not in command.output


async def shows(page, name, value):
    return await point(page, name).get_attribute("data-value") == value


async def hold_until(page, name, done):
    """Holds a button until `done`, and like an operator presses again if the lease lapses."""
    held = button(page, name)

    async def has_come():
        if await done():
            return True
        if await held.get_attribute("aria-pressed") == "false":
            await page.mouse.up()
            await held.hover(force=True)
            await page.mouse.down()
            with suppress(AssertionError):
                await expect(held).to_have_attribute("aria-pressed", "true", timeout=2000)
        return False

    await wait_for(has_come)
    await page.mouse.up()


async def test_the_manual_cycle_goes_on_only_while_its_buttons_are_held(tmp_path):
    async with demo(tmp_path, "--speed", 10, "--set", "start_temp=29.7") as command, browser_page() as page:
        rack, step = command.endpoints["modbus"], point(page, "machine.step")

        async def all_is_off():
            return await mbpoll(rack, "coil", 0, ACTUATOR_COILS) == [0] * ACTUATOR_COILS

        await page.goto(command.link)
        await button(page, "MANUAL").click()
        await page.get_by_role("link", name="Settings").click()
        for label in ("Time at the bottom", "Filtering time"):
            await page.get_by_role("textbox", name=label).fill("20s")
            await page.keyboard.press("Enter")
            await expect(page.get_by_role("form", name=label).locator("[data-point]")).to_have_text("20s")
        await page.get_by_role("link", name="Machine").click()
        await button(page, "START").click()
        await expect(step).to_have_attribute("data-value", "heating")
        assert await all_is_off()

        async def is_warm():
            return await page.locator('[data-lamp="TEMP"]').get_attribute("data-lit") == "green"

        async def has_left_the_top():
            return await shown_depth(page) > 0

        async def is_down():
            return await step.get_attribute("data-value") in ("dwelling", "raising")

        await hold_until(page, "HEAT", is_warm)
        await expect(step).to_have_attribute("data-value", "lower_fast")
        await wait_for(all_is_off)
        assert await shown_depth(page) == 0

        await hold_until(page, "DOWN", has_left_the_top)
        await page.mouse.down()
        await page.evaluate(OUTLAST_A_LEASE)
        await expect(button(page, "DOWN")).to_have_attribute("aria-pressed", "false")
        await wait_for(all_is_off)
        assert not await is_down(), "the button is still down, but its lease has lapsed"

        await hold_until(page, "DOWN", is_down)
        await expect(step).to_have_attribute("data-value", "raising")
        assert await all_is_off() and await shown_depth(page) > 1.19

        await hold_until(page, "UP", partial(shows, page, "machine.step", "filtering"))
        await wait_for(all_is_off)
        assert await mbpoll(rack, "discrete", 13) == [1], "the top switch"

        await hold_until(page, "PUMP", partial(shows, page, "machine.state", "done"))
        await wait_for(all_is_off)
        assert "Damage" not in command.output


async def test_an_alarm_is_raised_acknowledged_and_cleared_and_the_journal_has_it_all(tmp_path):
    async with demo(tmp_path) as command, browser_page() as page:
        await page.goto(command.link)
        await button(page, "EMERGENCY STOP").click()
        banner = page.get_by_role("banner").get_by_role("button", name="Emergency stop")
        await banner.click()
        alarm = point(page, "alarms.emergency_stop")
        await expect(alarm).to_contain_text(re.compile("First out.*Unacknowledged"))

        await alarm.get_by_role("button").click()
        await page.get_by_label("Comment").fill("A drill")
        await button(page, "Acknowledge").click()
        await expect(alarm).to_contain_text(re.compile("operator: A drill.*Acknowledged"))
        await expect(point(page, "machine.state")).to_have_attribute("data-value", "emergency_stopped")

        await button(page, "RESET").click()
        await expect(alarm).to_have_count(0)
        await expect(banner).to_have_count(0)
        await button(page, "Journal").click()
        events = page.get_by_role("row").filter(has_text="Emergency stop")
        await expect(events).to_contain_text(["Cleared", "operator: A drill", "Raised"])


async def test_a_plant_with_no_key_switch_starts_and_takes_settings_and_recipes_from_the_page(tmp_path):
    recipes = "recipes:\n  slow: {label: <b>Slow</b>, values: {run_on: 40s}}\nemergency_stop:"
    plant = write_plant(tmp_path / "plant", ("  remote: remote\n", ""), ("emergency_stop:", recipes))
    async with demo(tmp_path, plant) as command, browser_page() as page:
        await page.goto(command.link)
        await page.get_by_role("button", name="Settings").click()
        await button(page, "<b>Slow</b>").click()
        await expect(point(page, "run_on")).to_have_text("40s")
        await expect(point(page, "machine.recipe")).to_have_text("<b>Slow</b>")

        async def enter(text):
            await page.get_by_role("textbox", name="run_on").fill(text)
            await page.keyboard.press("Enter")

        await enter("2min")
        await expect(page.get_by_role("alert")).to_contain_text("outside the range")
        await enter("2.5s")
        await expect(point(page, "run_on")).to_have_text("2.5s")
        await expect(point(page, "machine.recipe")).to_have_text("No recipe")

        await button(page, "START").click()
        await expect(point(page, "machine.state")).to_have_attribute("data-value", "running")
        await button(page, "<b>Slow</b>").click(force=True)
        await expect(page.get_by_role("alert")).to_contain_text("A cycle is under way")
        await expect(point(page, "run_on")).to_have_text("2.5s")
