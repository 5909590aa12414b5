"""The screens beside the machine's own, for a hoist with a branching chart, settings and wired I/O."""

import re
from contextlib import asynccontextmanager
from itertools import combinations, pairwise
from pathlib import Path

import pytest
from playwright.async_api import expect

import scada
from softplc.catalog import Alarm, HoldButton, Lamp, Point, Quality, Recipe, Step, Term, Transition
from tests.scada.page.gestures import (
    SCREENS,
    button,
    go_to,
    log_in,
    point,
    press_with_mouse,
    verbs_up_to_a_reset,
)
from tests.scada.rig import HOIST, Controller, eventually, station_for, viewer_login
from tests.support.browser import DESKTOP, PHONE, page_in
from tests.support.stand_in_scan import until

pytestmark = pytest.mark.asyncio(loop_scope="module")

AXE = Path(scada.__file__).parent / "web/node_modules/axe-core/axe.min.js"
PANEL = {"viewport": {"width": 1024, "height": 600}, "has_touch": True}
LAPTOP = {"viewport": {"width": 1366, "height": 768}}
ADDRESSES = {"height": "rack.input.3", "pb_lift": "desk.discrete.0", "winch": "rack.coil.7"}
JOGS = ("CARRIAGE LEFT", "CARRIAGE RIGHT", "ROTATE", "TORCH DOWN", "TORCH UP", "WIRE + GAS")


def transition(sources, targets, *terms):
    terms = [Term(text=text, comment=comment) for text, _, comment in (term.partition(":") for term in terms)]
    return Transition(sources=sources.split(), targets=targets.split(), terms=terms)


@pytest.fixture(scope="module")
def catalog():
    points = (
        *(each.model_copy(update={"address": ADDRESSES.get(each.name, "")}) for each in HOIST.points),
        Point(name="rest", kind="setting", type="TIME", label="Rest time", change="between_cycles"),
        Point(name="pace", kind="setting", type="REAL", label="Pace", range=(0, 2), change="any_time"),
        Point(name="alarms.io_lost", kind="alarm", type="BOOL", label="I/O lost"),
        Point(name="diagnostics.scan_time_max", kind="diagnostic", type="TIME", label="Longest scan"),
    )
    steps = ("ready", "lifting", "sounding", "resting", "lowering", "parked")
    return HOIST.model_copy(
        update={
            "points": points,
            "alarms": (
                *HOIST.alarms,
                Alarm(name="io_lost", label="I/O lost", priority="high", action="trip"),
            ),
            "lamps": tuple(Lamp(label=f"LAMP {n}", colours={"green": "lamp_run"}) for n in range(12)),
            "buttons": (
                HOIST.buttons[0],
                *(HoldButton(label=label, tags=("pb_lift",), modes=("test",)) for label in JOGS),
            ),
            "steps": tuple(Step(name=name, label=name.title(), initial=name == "ready") for name in steps),
            "transitions": (
                transition("ready", "parked", "shift_over"),
                transition("ready", "lifting sounding", "hooked:the crate to be hooked", "height < 0.1"),
                transition("lifting sounding", "resting", "top"),
                transition("resting", "lowering", "resting.T >= rest"),
                transition("lowering", "ready", "bottom"),
            ),
            "recipes": (Recipe(name="gentle", label="Gentle", values={"rest": 30_000.0, "pace": 0.5}),),
        }
    )


@pytest.mark.parametrize("page", [DESKTOP, PANEL, PHONE], indirect=True, ids=["desktop", "panel", "phone"])
async def test_every_screen_has_the_banner_and_both_stops_and_fits_the_width(page, scan):
    scan.publish({"alarms.overload": True})
    for screen in SCREENS:
        await go_to(page, screen)
        await page.evaluate("scrollTo(0, document.documentElement.scrollHeight)")
        await expect(page.get_by_role("banner").get_by_text("Overload")).to_be_in_viewport(ratio=1)
        assert await page.evaluate("document.documentElement.scrollWidth") == page.viewport_size["width"]
        for name, verb in (("STOP", "stop"), ("EMERGENCY STOP", "emergency_stop")):
            await expect(button(page, name)).to_be_in_viewport(ratio=1)
            seen = len(scan.commands)
            await button(page, name).click()
            await scan.wait_for_command(verb, after=seen)


async def test_the_keyboard_reaches_a_screen_and_back_and_reload_keep_to_it(page):
    chart = page.get_by_role("link", name="Chart")
    for _ in range(10):
        await page.keyboard.press("Tab")
        if await chart.evaluate("link => link === document.activeElement"):
            break
    await page.keyboard.press("Enter")
    await expect(page).to_have_title("Chart · Crate hoist · Plantloop")
    await go_to(page, "I/O")
    await page.go_back()
    await expect(page.locator(".sfc")).to_be_visible()
    await page.reload()
    await expect(page.locator(".sfc")).to_be_visible()


async def test_a_press_ends_when_the_screen_changes(page, scan, controller):
    await go_to(page, "I/O")
    await press_with_mouse(page, "LIFT")
    await scan.wait_for_command("renew")
    await page.go_back()
    await until(lambda: "release" in controller.verbs())


async def test_the_chart_shows_the_active_step_its_time_and_the_unmet_terms(page, scan):
    await go_to(page, "Chart")
    scan.publish({"machine.step_time": 83_000.0, "machine.unmet_terms": "0.0,1.0"})
    await expect(page.locator(".sfc [aria-current=step]")).to_have_text("Ready1:23")
    await expect(page.locator(".sfc [data-term=unmet]")).to_have_text(["hooked", "shift_over"])
    await expect(page.locator(".sfc [data-term=met]")).to_have_text(["AND height < 0.1"])
    await expect(page.get_by_role("region", name="Next")).to_contain_text("The crate to be hooked")

    scan.publish({"machine.step": "lifting,sounding", "machine.unmet_terms": "2.0"})
    await expect(page.locator(".sfc [aria-current=step]")).to_have_text(["Lifting", "Sounding"])
    await expect(page.locator(".sfc [data-term=unmet]")).to_have_text(["top"])

    scan.go_silent()
    await expect(page.get_by_role("region", name="Next")).to_contain_text("STALE")
    await expect(page.locator("[data-term=unmet], [data-term=met]")).to_have_count(0)


async def test_the_chart_puts_branches_side_by_side_and_names_a_jump_back(page, catalog):
    await go_to(page, "Chart")
    box = {step.name: await page.locator(f"[data-step={step.name}]").bounding_box() for step in catalog.steps}
    main = [box[name] for name in ("ready", "lifting", "resting", "lowering")]
    assert len({each["x"] for each in main}) == 1
    assert [each["y"] for each in main] == sorted({each["y"] for each in main})
    for left, right in combinations((box["lifting"], box["sounding"], box["parked"]), 2):
        assert left["y"] == right["y"] and left["x"] + left["width"] < right["x"]
    await expect(page.locator(".sfc .double")).to_have_count(2)
    await expect(page.locator("[data-transition='4']")).to_contain_text("Back to Ready")


@asynccontextmanager
async def chart_of(page, scan, catalog, transitions):
    await go_to(page, "Chart")
    await scan.reboot(catalog.model_copy(update={"transitions": transitions}))
    try:
        yield
    finally:
        await scan.reboot(catalog)
        await expect(page.locator("[data-transition]")).to_have_count(len(catalog.transitions))


async def test_short_cuts_to_a_step_with_many_ways_in_are_jumps(page, scan, catalog):
    cycle = ("ready", "lifting", "resting", "parked")
    onward = [transition(source, target, "done") for source, target in pairwise(cycle)]
    aborts = [transition(source, "parked", "abort") for source in cycle[:3]]
    async with chart_of(page, scan, catalog, (*onward, *aborts)):
        await expect(page.locator(".jump")).to_have_text(["On to Parked"] * 3)


async def test_the_chart_keeps_a_way_back_that_ends_in_a_simultaneous_convergence(page, scan, catalog):
    shared_step = (
        transition("ready parked", "lifting", "go"),
        transition("lifting", "resting parked", "top"),
    )
    async with chart_of(page, scan, catalog, shared_step):
        await expect(page.locator("[data-transition='1']")).to_contain_text("Back to Parked")
        await expect(page.locator(".sfc .double")).to_have_count(1)


async def test_in_a_cycle_only_an_any_time_setting_is_sent_and_the_others_say_why(page, scan, controller):
    await go_to(page, "Settings")
    await expect(page.get_by_role("region", name="Recipes")).to_contain_text("Rest time30s")
    scan.publish({"machine.setting_refusal": "a cycle is under way"})
    rest = page.get_by_role("form", name="Rest time").get_by_role("button")
    for locked in (rest, button(page, "Gentle")):
        await expect(locked).to_be_disabled()
        await expect(locked).to_have_accessible_description("A cycle is under way")
    await button(page, "Gentle").click(force=True)
    await page.get_by_role("textbox", name="Pace").fill("1.5")
    await page.keyboard.press("Enter")
    assert (await scan.wait_for_command("change_setting")).arguments == ("pace", "1.5")
    assert await verbs_up_to_a_reset(page, controller) == ["change_setting"]


async def test_the_io_table_is_live_and_searched_by_label_tag_and_address(page, scan):
    await go_to(page, "I/O")
    tags = page.locator("tbody td:nth-child(2)")
    for search, found in {
        "HOOK": ["height"],
        "pb_": ["pb_lift", "pb_enable"],
        "button desk.": ["pb_lift"],
        "(*": [],
        "rack": ["height", "winch"],
    }.items():
        await page.get_by_role("searchbox").fill(search)
        await expect(tags).to_have_text(found)
    await button(page, "Outputs").click()
    scan.publish({"winch": True})
    await expect(page.locator("tbody td")).to_have_text(["Winch", "winch", "rack.coil.7", "Actuator", "On"])


async def test_lost_io_blocks_commands_and_diagnostics_names_the_device(page, scan, controller):
    await go_to(page, "Diagnostics")
    links = page.locator("[data-health]")
    scan.publish({"diagnostics.scan_time_max": 1.25})
    await expect(point(page, "diagnostics.scan_time_max")).to_have_text("1.25 ms")
    await expect(links).to_have_text(["Answers"] * 4)

    scan.publish({"alarms.io_lost": True, "height": 0.0}, {"height": Quality.LOST})
    await expect(links).to_have_text(["Answers", "Answers", "No answer", "Answers"])
    await expect(point(page, "height")).to_contain_text("BAD")
    await expect(button(page, "START")).to_be_disabled()
    await button(page, "START").click(force=True)

    scan.go_silent()
    await expect(links).to_have_text(["Answers", "No answer", "Not known", "Not known"])
    scan.resume()
    scan.publish({"alarms.io_lost": False, "height": 0.0})
    assert await verbs_up_to_a_reset(page, controller) == []


async def test_every_screen_marks_all_its_values_stale_and_recovers(page, scan):
    scan.go_silent()
    for screen in SCREENS:
        await go_to(page, screen)
        await expect(point(page, "machine.state")).to_contain_text("STALE")
        await expect(page.locator("[data-quality=good]")).to_have_count(0)
    scan.resume()
    await expect(page.locator("[data-quality=stale]")).to_have_count(0)


async def test_the_overview_follows_every_controller_and_opens_one(browser, controller, scan, tmp_path):
    crane = HOIST.model_copy(update={"name": "crane", "title": "Yard crane"})
    async with (
        Controller(crane, tmp_path / "crane") as other,
        station_for([viewer_login(controller), viewer_login(other)], tmp_path / "scada") as station,
        page_in(browser) as page,
    ):
        await eventually(station.is_ready)
        await log_in(page, station.url, controller.operator)
        hoist, yard = (page.get_by_role("region", name=title) for title in ("Crate hoist", "Yard crane"))
        other.scan.publish({"machine.state": "faulted", "alarms.overload": True})
        await expect(yard).to_contain_text(re.compile("Faulted.*Overload"))
        await expect(hoist).to_contain_text("Idle")
        await expect(page.get_by_text("These stop Crate hoist only")).to_be_visible()

        other.scan.go_silent()
        await expect(yard).to_contain_text("STALE")
        await expect(hoist).not_to_contain_text("STALE")
        other.scan.resume()

        await yard.get_by_role("link").click()
        await button(page, "START").click()
        await other.scan.wait_for_command("start")
        assert controller.verbs() == []


@pytest.mark.parametrize("page", [DESKTOP, LAPTOP], indirect=True, ids=["desktop", "laptop"])
async def test_twelve_lamps_and_six_hold_buttons_show_in_full(page, scan):
    scan.publish({"machine.mode": "test", "alarms.overload": True})
    await expect(page.locator(".hold")).to_have_count(len(JOGS))
    await expect(page.locator("[data-lamp]").last).to_be_in_viewport(ratio=1)
    margins = await page.locator(".hold").evaluate_all(
        """buttons => buttons.map(button => {
            const label = new Range();
            label.selectNodeContents(button);
            const [inner, outer] = [label.getBoundingClientRect(), button.getBoundingClientRect()];
            return Math.min(outer.width - inner.width, outer.height - inner.height) / 2;
        })"""
    )
    assert min(margins) >= 5


async def test_the_theme_follows_the_system_until_one_is_chosen(page):
    root = page.locator("html")
    await page.emulate_media(color_scheme="dark")
    await expect(root).to_have_css("color-scheme", "dark")
    await button(page, "Dark theme").click()
    await page.reload()
    await expect(button(page, "Dark theme")).to_have_attribute("aria-pressed", "false")
    await expect(root).not_to_have_css("color-scheme", "dark")


async def serious_violations(page):
    found = await page.evaluate(
        "axe.run(document, {resultTypes: ['violations']}).then(run => run.violations)"
    )
    return [
        (rule["id"], node["html"], node["failureSummary"])
        for rule in found
        if rule["impact"] in ("serious", "critical")
        for node in rule["nodes"]
    ]


@pytest.mark.parametrize("theme", ["light", "dark"])
@pytest.mark.parametrize("page", [DESKTOP, PHONE], indirect=True, ids=["desktop", "phone"])
async def test_axe_finds_no_serious_violation(page, scan, theme):
    await page.emulate_media(color_scheme=theme)
    await page.evaluate(AXE.read_text())
    scan.publish({"machine.state": "held", "machine.reason": "Overload", "machine.unmet_terms": "1.0"})
    scan.publish({"alarms.overload": True, "alarms.slack": True, "winch": True, "machine.remote": False})
    scan.set_quality("height", Quality.SENSOR_FAILURE)
    await expect(point(page, "height").first).to_have_attribute("data-quality", "bad")
    for screen in SCREENS:
        await go_to(page, screen)
        assert await serious_violations(page) == [], screen

    await go_to(page, "Alarms")
    await page.get_by_role("main").get_by_role("button", name="Slack rope").click()
    for tab, sign in {"All": ".actions", "Journal": "tbody", "Statistics": ".tiles"}.items():
        await button(page, tab).click()
        await expect(page.locator(sign)).to_be_visible()
        assert await serious_violations(page) == [], tab

    scan.go_silent()
    await go_to(page, "Machine")
    await expect(point(page, "machine.state")).to_contain_text("STALE")
    await button(page, "START").click(force=True)
    assert await serious_violations(page) == [], "stale, with a refusal"
    await button(page, "Log out").click()
    await expect(button(page, "Log in")).to_be_visible()
    assert await serious_violations(page) == [], "the login form"
