import pytest
from playwright.async_api import expect

from softplc.catalog import Quality, Translation
from tests.scada.page.gestures import button, go_to, log_in, point
from tests.scada.rig import HOIST
from tests.support.browser import DESKTOP, page_in

pytestmark = pytest.mark.asyncio(loop_scope="module")

TEXTS = {
    "Crate hoist": "Polipasto",
    "Hook height": "Altura del gancho",
    "Lift button": "Botón de subida",
    "Overload": "Sobrecarga",
    "Lower the load": "Baje la <b>carga</b> $&",
    "LIFT": "SUBIR",
    "Ready": "Listo",
    "Lifting the crate": "Subiendo la caja",
    "hook and sling checked": "gancho y eslinga revisados",
    "the gate shut, or a banksman": "la puerta cerrada o un señalista",
}
MIMIC = """<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 200 100">
<text y="20">LIFT <tspan>Ready</tspan></text><text y="40">Drum</text></svg>"""
SAID = {
    "A cycle needs hook and sling checked and the gate shut, or a banksman.": (
        "Un ciclo necesita gancho y eslinga revisados y la puerta cerrada o un señalista."
    ),
    "A cycle needs oil and grease and hook and sling checked.": (
        "Un ciclo necesita oil and grease y gancho y eslinga revisados."
    ),
    "Field I/O lost: rack at 192.0.2.1:502: no answer to a read of coil 3. Overload.": (
        "E/S de campo perdidas: rack en 192.0.2.1:502: sin respuesta a una lectura de coil 3. Sobrecarga."
    ),
    "Hook height: 'Ready' is not a whole number.": "Altura del gancho: 'Ready' no es un número entero.",
    "Hook height: 4.5 is outside the range 0 to 4 m.": (
        "Altura del gancho: 4.5 está fuera del rango de 0 a 4 m."
    ),
    "ana is a viewer, and may not give commands.": "Ana es observador, y no puede dar órdenes.",
    "Salt and pepper, or constructor.": "Salt and pepper, or constructor.",
    "A" + ", a and a" * 200: "A" + ", a and a" * 200,
}


@pytest.fixture(scope="module")
def catalog():
    translations = {"es": Translation(texts=TEXTS, mimic={"LIFT": "SUBE"})}
    return HOIST.model_copy(update={"translations": translations, "mimic": MIMIC})


async def to_spanish(page):
    await button(page, "ES, Español").click()
    await expect(page.locator("html")).to_have_attribute("lang", "es")


@pytest.mark.parametrize(
    ("locale", "lang", "log_in_button"), [("es-MX", "es", "Entrar"), ("de-DE", "en", "Log in")]
)
async def test_the_browser_s_preference_decides_at_first(browser, station, locale, lang, log_in_button):
    async with page_in(browser, DESKTOP | {"locale": locale}) as page:
        await page.goto(station.url)
        await expect(button(page, log_in_button)).to_be_visible()
        await expect(page.locator("html")).to_have_attribute("lang", lang)


async def test_a_choice_outlasts_a_reload_and_beats_the_preference(browser, station, controller, scan):
    async with page_in(browser, DESKTOP | {"locale": "es-ES"}) as page:
        await page.goto(station.url)
        await page.get_by_label("Usuario").fill("nadie")
        await page.get_by_label("Contraseña").fill("incorrecta")
        await button(page, "Entrar").click()
        await expect(page.get_by_role("alert")).to_contain_text("El controlador rechazó")
        await button(page, "EN, English").click()
        await expect(page.get_by_role("alert")).to_contain_text("The controller refused")
        await log_in(page, station.url, controller.operator)
        await expect(button(page, "START")).to_be_visible()
        await expect(page.locator("html")).to_have_attribute("lang", "en")


async def test_the_plant_s_texts_follow_the_switch_and_fall_back_to_english(page, scan):
    scan.publish({"alarms.overload": True, "machine.step_label": "Ready, Lifting the crate"})
    await to_spanish(page)
    await expect(page).to_have_title("Polipasto · Plantloop")
    await expect(button(page, "SUBIR")).to_be_visible()
    await expect(page.locator(".readout h2")).to_have_text(["Altura del gancho", "Rest left"])
    await expect(page.locator(".mimic text")).to_have_text(["SUBE Listo", "Drum"])
    await expect(page.locator(".status .step p")).to_have_text("Listo, Subiendo la caja")
    await expect(page.locator(".alarms li")).to_contain_text("Crítica Baje la <b>carga</b> $&")
    await go_to(page, "General")
    await expect(page.get_by_role("link", name="Polipasto")).to_be_visible()
    await go_to(page, "E/S")
    await page.get_by_role("searchbox").fill("boton")
    await expect(page.locator("tbody td:first-child")).to_have_text(["Botón de subida"])
    await go_to(page, "Alarmas")
    await button(page, "Histórico").click()
    await expect(page.locator(".journal")).to_contain_text("Sobrecarga")
    await button(page, "EN, English").click()
    await expect(page.locator(".journal")).to_contain_text("Overload")


async def test_composed_sentences_are_translated_part_by_part(page, scan):
    await to_spanish(page)
    for english, spanish in SAID.items():
        scan.publish({"machine.reason": english, "machine.start_refusal": english})
        await expect(point(page, "machine.reason")).to_have_attribute("data-value", english)
        await expect(point(page, "machine.reason")).to_have_text(spanish)
        await expect(page.locator("#start-why")).to_have_text(spanish)


async def test_a_refusal_and_a_bad_value_are_told_in_spanish(page, scan):
    await to_spanish(page)
    scan.refusals["reset"] = "The cause of the fault is still there: Overload."
    await button(page, "REARME").click()
    await expect(page.locator(".refusal")).to_have_text(
        "REARME: La causa del fallo sigue presente: Sobrecarga."
    )
    scan.set_quality("height", Quality.SENSOR_FAILURE)
    await expect(page.locator(".blocked")).to_contain_text(
        "Sin valor válido de «Altura del gancho». Los paros"
    )
    scan.set_quality("height", Quality.GOOD)


async def test_the_switch_needs_no_server_and_the_stops_stay(page, scan):
    await page.context.set_offline(True)
    await to_spanish(page)
    await page.context.set_offline(False)
    await button(page, "PARADA DE EMERGENCIA").click()
    await scan.wait_for_command("emergency_stop")
