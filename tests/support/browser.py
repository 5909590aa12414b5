"""A Playwright page on the system's Chromium."""

from contextlib import asynccontextmanager

from playwright.async_api import async_playwright, expect

from tests.support.system_tools import system_tool

DESKTOP = {"viewport": {"width": 1280, "height": 800}}
PHONE = {"viewport": {"width": 390, "height": 844}, "is_mobile": True, "has_touch": True}
PATIENCE_MS = 20_000


@asynccontextmanager
async def chromium():
    executable = system_tool("chromium")
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(
            executable_path=executable, args=["--disable-gpu", "--disable-quic"]
        )
        try:
            yield browser
        finally:
            await browser.close()


@asynccontextmanager
async def page_in(browser, device=DESKTOP):
    """A page with cookies of its own. An uncaught error or a breach of its CSP fails the test."""
    expect.set_options(timeout=PATIENCE_MS)
    errors = []

    def on_console(message):
        if "Content Security Policy" in message.text:
            errors.append(message.text)

    async with await browser.new_context(**device) as context:
        context.set_default_timeout(PATIENCE_MS)
        page = await context.new_page()
        page.on("pageerror", errors.append)
        page.on("console", on_console)
        yield page
    assert not errors


@asynccontextmanager
async def browser_page(device=DESKTOP):
    async with chromium() as browser, page_in(browser, device) as page:
        yield page
