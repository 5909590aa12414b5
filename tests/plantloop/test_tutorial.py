"""Follows docs/tutorial.md to the letter."""

import re
import shlex
from pathlib import Path

from playwright.async_api import expect

from tests.support.browser import browser_page
from tests.support.processes import demo, plantloop

TUTORIAL = (Path(__file__).parents[2] / "docs/tutorial.md").read_text(encoding="utf-8")


def edit(path, instruction, text):
    if "Save this as" in instruction:
        path.write_text(text, encoding="utf-8")
        return
    before = path.read_text(encoding="utf-8")
    if replaced := re.search(r"replace `(.*?)` with", instruction):
        old, new = replaced[1], text.strip()
    else:
        old = "\n" + re.search(r"under `(\w+:)`\s*$", instruction)[1] + "\n"
        new = old + text
    assert before.count(old) == 1
    path.write_text(before.replace(old, new), encoding="utf-8")


async def make_a_batch(folder, arguments):
    async with demo(folder, *arguments, "--speed", 5, cwd=folder) as command, browser_page() as page:
        await page.goto(command.link)
        await page.get_by_role("button", name="START", exact=True).click()
        state = page.locator('[data-point="machine.state"]').first
        await expect(state).to_have_attribute("data-value", "done", timeout=60_000)
        assert "Damage" not in command.output


async def test_the_tutorial_leads_from_new_to_a_tested_and_running_machine(tmp_path):
    ran, path = [], None
    for prose, language, block in re.findall(r"(.*?)```(\w+)\n(.*?)```", TUTORIAL, re.S):
        if language != "sh":
            path = [path, *re.findall(r"`(mixer/.*?)`", prose)][-1]
            edit(tmp_path / path, prose, block)
            continue
        for line in block.splitlines():
            program, command, *arguments = shlex.split(line, comments=True)
            assert program == "plantloop"
            ran.append(command)
            if command == "demo":
                await make_a_batch(tmp_path, arguments)
                continue
            done = plantloop(command, *arguments, cwd=tmp_path)
            assert done.returncode == line.endswith("# fails"), done.stdout + done.stderr
            assert "warning" not in done.stderr
            if done.returncode:
                assert "interlock_guarded" in done.stdout + done.stderr
    assert ran == ["new", "check", "test", "test", "test", "demo"]
