"""From a press on the page to the Modbus output, and from a Modbus input to the page.

The controller, scada and Chromium are real processes. The simulated rack runs here, so that it can be timed.
"""

import asyncio
import contextlib
import random
import re
import shutil
import statistics
import sys
import tempfile
import time
from collections.abc import AsyncIterator
from pathlib import Path

from playwright.async_api import Page, async_playwright, expect

from plc_sim.model_file import load_model_type
from plc_sim.simulation import Simulation
from plc_sim.simulator import Simulator
from softplc.loading import load_plant
from softplc.scan.clock import Pace

SAMPLES = 200
_PRESSED = "addEventListener('pointerdown', (e) => window.at = performance.timeOrigin + e.timeStamp, true)"
_WATCH = """new MutationObserver(() => requestAnimationFrame(() => window.at = Date.now()))
    .observe(document.querySelector('.readout [data-point=water_temp]'), {attributeFilter: ['data-value']})"""


@contextlib.asynccontextmanager
async def plantloop(ready: str, *arguments: str) -> AsyncIterator[str]:
    """Runs a command, and yields the first text that it prints which matches `ready`."""
    process = await asyncio.create_subprocess_exec(
        sys.executable,
        "-m",
        "plantloop",
        *arguments,
        stdout=asyncio.subprocess.PIPE,
        stderr=asyncio.subprocess.DEVNULL,
    )
    assert process.stdout is not None
    try:
        async for line in process.stdout:
            if found := re.search(ready, line.decode()):
                yield found[0]
                return
        raise SystemExit(f"plantloop {arguments[0]} did not start.")
    finally:
        process.terminate()
        await process.wait()


async def pump_reaches(simulation: Simulation, value: bool) -> float:
    async with asyncio.timeout(5):
        while simulation.raw_outputs["pump"] != value:
            await asyncio.sleep(0.001)
    return time.time() * 1000


async def press_to_output_ms(page: Page, simulation: Simulation) -> float:
    arrival = asyncio.create_task(pump_reaches(simulation, True))
    await page.mouse.down()
    took_ms = await arrival - float(await page.evaluate("window.at"))
    await page.mouse.up()
    await pump_reaches(simulation, False)
    return took_ms


async def input_to_page_ms(page: Page, simulation: Simulation, reading_c: float) -> float:
    await page.evaluate("window.at = 0")
    began_ms = time.time() * 1000
    simulation.set("water_temp", reading_c)
    shown = await page.wait_for_function("() => window.at", polling=100)
    return float(await shown.json_value()) - began_ms


async def measure(page: Page, simulation: Simulation) -> dict[str, list[float]]:
    chance = random.Random(1)
    presses, inputs = [], []
    await page.get_by_role("button", name="TEST", exact=True).click()
    await expect(page.locator("[data-point='machine.mode']").first).to_have_attribute("data-value", "test")
    await page.get_by_role("button", name="START", exact=True).click()
    await page.get_by_role("button", name="LEVEL + PUMP").click()
    await page.evaluate(_PRESSED)
    for _ in range(SAMPLES):
        # At random moments, so that no period of the chain is met in step.
        await asyncio.sleep(chance.uniform(0.1, 0.2))
        presses.append(await press_to_output_ms(page, simulation))
    await page.evaluate(_WATCH)
    for sample in range(SAMPLES):
        await asyncio.sleep(chance.uniform(0.05, 0.1))
        inputs.append(await input_to_page_ms(page, simulation, 31 + sample % 2))
    return {"press to output": presses, "input to page": inputs}


async def main() -> None:
    plant = load_plant("hydro_printer")
    simulation = Simulation(plant, load_model_type(plant.folder), {"start_temp": 33})
    simulation.turn_key_to_remote()
    async with contextlib.AsyncExitStack() as stack:
        enter = stack.enter_async_context
        state = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        rack = (await enter(Simulator(simulation, Pace()).serving("127.0.0.1", 0)))["rack"]
        flags = f"--state={state}", "--opcua-port=0", f"--device=rack={rack}"
        await enter(plantloop("Serve its page", "run", "hydro_printer", *flags))
        flags = str(state / "scada-login.json"), f"--state={state / 'scada'}", "--hmi-port=0"
        url = await enter(plantloop(r"http://[\d.:]+", "scada", *flags))
        chromium = (await enter(async_playwright())).chromium
        browser = await chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
        page = await (await enter(browser)).new_page()
        await page.goto(url)
        await page.get_by_label("User").fill("operator")
        await page.get_by_label("Password").fill((state / "operator-password.txt").read_text().strip())
        await page.keyboard.press("Enter")
        for name, samples in (await measure(page, simulation)).items():
            p95 = statistics.quantiles(samples, n=20)[-1]
            print(
                f"{name}: median {statistics.median(samples):.0f} ms, p95 {p95:.0f}, most {max(samples):.0f}"
            )


if __name__ == "__main__":
    asyncio.run(main())
