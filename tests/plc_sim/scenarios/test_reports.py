"""The JUnit XML and the HTML report of one run, with a pass, a failure and a scenario that was not run."""

import re

import pytest
from junitparser import Failure, JUnitXml, Skipped
from playwright.async_api import expect

from plc_sim import Profile
from plc_sim.scenarios import profile_plot, timing_diagram
from plc_sim.scenarios.html_report import html_report
from plc_sim.scenarios.junit import junit_xml
from tests.plc_sim.scenarios.filler import run_filler
from tests.support.browser import DESKTOP, PHONE, browser_page

MARKUP = "<script>alert(1)</script> & ]]>"
SCENARIOS = {
    "Fills": "hold: pb_start, wait: 2s, {wait_until: NOT valve, within: 4s}, wait: 100s",
    f'"{MARKUP} \\x01"': f"hold: pb_start, {{expect: valve, for: 9s, note: '{MARKUP}'}}, wait: 1s",
    "Never begins": "expect: valve",
}
# The level reaches 50 % after 5 s, and the next scan shuts the valve.
IN_A_FAILURE = [
    "all.yaml:6",
    "2. Expect valve, for 9s",
    MARKUP,
    "chart step 'soaking'",
    "valve, for 9 s",
    "valve = FALSE",
    "5.01 s  valve: TRUE -> FALSE",
]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("filler")
    return run_filler(folder, SCENARIOS, stops_at_failure=True, requires_coverage=True)


def test_junitparser_reads_the_verdicts_and_the_failure(run):
    xml = JUnitXml.fromstring(junit_xml(run).encode())
    assert (xml.tests, xml.failures, xml.errors, xml.skipped) == (4, 2, 0, 1)
    cases = [case for suite in xml for case in suite]
    assert [case.name for case in cases[:3]] == ["Fills", f"{MARKUP} \ufffd", "Never begins"]
    assert [[type(result) for result in case.result] for case in cases] == [
        [],
        [Failure],
        [Skipped],
        [Failure],
    ]
    assert [words for words in IN_A_FAILURE if words not in cases[1].result[0].text] == []
    assert "io_lost" in cases[3].result[0].text


@pytest.mark.parametrize("device", [DESKTOP, PHONE], ids=["desktop", "phone"])
async def test_the_report_shows_the_run_and_loads_nothing(run, tmp_path, device):
    (path := tmp_path / "report.html").write_text(html_report(run), encoding="utf-8")
    async with browser_page(device) as page:
        requests = []
        page.on("request", lambda request: requests.append(request.url))
        await page.goto(path.as_uri())
        await expect(page.locator("h1")).to_have_text("Filler <i>one</i>")
        await expect(page.locator(".stamp")).to_have_text("Failed")
        await expect(page.locator("#results td.result")).to_have_text(["Pass", "Fail", "Not run"])
        await expect(page.locator("#scenario-2 td.result")).to_have_text(["Done", "Fail", "Not run"])
        await expect(page.locator("#coverage li")).to_contain_text(["soaking -> soaking", "io_lost"])
        await expect(page.locator("#scenario-2 .involved text")).to_contain_text(["valve"])
        await expect(page.locator("#scenario-1 .profiles figcaption")).to_have_text(
            "film_um: over its whole length, least 10, mean 20, most 30"
        )
        failure = await page.locator(".failure").inner_text()
        assert [words for words in IN_A_FAILURE if words not in failure] == []
        assert await page.locator("script").count() == 0 and requests == [path.as_uri()]
        assert await page.evaluate("document.documentElement.scrollWidth") == device["viewport"]["width"]


def test_an_edge_in_a_diagram_lies_where_its_step_ended(run):
    [diagram] = timing_diagram.timing_diagrams(run.plant, run.results[0])
    assert [column.number for column in diagram.columns] == [2, 3, 4]
    lanes = {lane.name: lane for lane in diagram.lanes}
    rise, fall = map(float, re.findall(r"H([0-9.]+)V", lanes["valve"].path))
    assert rise == pytest.approx(timing_diagram.LEFT, abs=2) and fall == diagram.columns[1].right
    assert lanes["machine.step"].bands[1].left == fall and lanes["level"].margin == ("50 %", "0 %")
    assert "lid_open" not in lanes


def test_a_profile_is_drawn_cell_by_cell_with_a_gap_for_what_is_no_number():
    plot = profile_plot.plot_profile(Profile(0.5, (10.0, 50.0, float("nan"), 20.0)))
    x, y = ({label: place for place, label in ticks} for ticks in (plot.x_ticks, plot.y_ticks))
    assert plot.path == (
        f"M{x['0 m']:g} {y['10']:g}H{x['0.5 m']:g}V{y['50']:g}H{x['1 m']:g}"
        f"M{x['1.5 m']:g} {y['20']:g}H{x['2 m']:g}"
    )


@pytest.mark.parametrize("values", [(0.0, 0.0), (-3.0, -3.0), (1e-20,), (-1e9, 1e9)])
def test_a_flat_or_extreme_profile_stays_inside_its_plot(values):
    plot = profile_plot.plot_profile(Profile(1, values))
    levels = [float(level) for level in re.findall(r"[ V]([0-9.]+)", plot.path)]
    assert levels and all(profile_plot.TOP <= level <= profile_plot.BOTTOM for level in levels)
