"""The page in Chromium, opened from a file as a partner would open it."""

import base64
import json
import os

import pytest
from selenium import webdriver

from hscp_excel.features import run_job
from hscp_excel.features.export.page import pack_page
from hscp_excel.features.export.split import Splitter
from hscp_excel.plan.identity import plan_id
from hscp_excel.watch import Watch
from tests.features import buying
from tests.features.export import operation
from tests.programs import printed_pages, program

MARKUP = '</style></title><b>x</b><img src="a.png"><script>document.title="ran"</script>'
LONG = "Wolkenkratzerfensterputzerzubehör" * 3
PAGES = {
    "partner": lambda: (operation.flood(), "Alpha"),
    "coordinator": lambda: (operation.flood(), None),
    "tiers": lambda: (operation.flood({"Start date": None}, secret_position=(None, None)), None),
    "re-plan": lambda: (operation.replanned_from_period_2(operation.flood()), "Alpha"),
    "crowded": lambda: (operation.many_areas(200, mapped=True), None),
    "long names": lambda: (operation.one_movement(LONG, LONG, LONG, [LONG], LONG), LONG),
    "Arabic": lambda: (operation.one_movement("الهلال", "الحديدة", items=["ماء"]), "الهلال"),
    "markup": lambda: (operation.one_movement(MARKUP, MARKUP, MARKUP, [MARKUP], MARKUP), MARKUP),
}
OVERFLOWING = """
const outside = (inner, outer) => inner.left < outer.left - 1 || inner.right > outer.right + 1;
const box = element => element.getBoundingClientRect();
return [...document.querySelectorAll('body *')]
  .filter(e => box(e).width && outside(box(e), box(e.ownerSVGElement || document.body)))
  .map(e => e.outerHTML.slice(0, 80));
"""
OVERLAPPING = """
const overlap = (a, b) => Math.abs(a.y - b.y) < 8 && a.x + 1 < b.x + b.width && b.x + 1 < a.x + a.width;
return [...document.querySelectorAll('figure > svg')].flatMap(picture => {
  const names = [...picture.querySelectorAll('text')];
  return names.filter(a => names.some(b => a !== b && overlap(a.getBBox(), b.getBBox())));
}).map(name => name.textContent);
"""
WIDE_FONT = b"svg text{font:bold 11px monospace;letter-spacing:8px}"


@pytest.fixture(scope="module")
def browser():
    options = webdriver.ChromeOptions()
    options.binary_location = program("chromium", "chromium-browser", "google-chrome")
    quiet = ("gpu", "quic", "background-networking", "component-update", "sync", "dev-shm-usage")
    for flag in ("--headless", "--no-first-run", *(f"--disable-{feature}" for feature in quiet)):
        options.add_argument(flag)
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.add_experimental_option("mobileEmulation", {"deviceMetrics": {"width": 320, "height": 640}})
    options.set_capability("goog:loggingPrefs", {"performance": "ALL", "browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(program("chromedriver"))) as driver:
        yield driver


def visit(browser, folder, content):
    """Returns whatever else the page asked for."""
    path = folder / "page.html"
    path.write_bytes(content)
    browser.get(path.as_uri())
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    requests = [event["params"] for event in events if event["method"] == "Network.requestWillBeSent"]
    urls = [request["request"]["url"] for request in requests if request["documentURL"] == path.as_uri()]
    urls.remove(path.as_uri())
    return [url for url in urls if url != "data:,"] + browser.get_log("browser")


def page(name):
    plan, holder = PAGES[name]()
    return pack_page(Splitter(plan).pack_for(holder, with_costs=True))


@pytest.mark.slow
@pytest.mark.parametrize("name", PAGES)
def test_the_page_fits_a_small_phone_and_asks_for_nothing(browser, tmp_path, name):
    assert visit(browser, tmp_path, page(name)) == []
    assert browser.execute_script("return [innerWidth, document.documentElement.scrollWidth]") == [320, 320]
    assert browser.execute_script(OVERFLOWING) == []


@pytest.mark.parametrize("name", ["coordinator", "tiers", "crowded", "long names", "markup"])
def test_names_stay_in_the_picture_and_apart_in_a_very_wide_font(browser, tmp_path, name):
    visit(browser, tmp_path, page(name).replace(b"</style>", WIDE_FONT + b"</style>", 1))
    assert browser.execute_script(OVERFLOWING) == []
    assert browser.execute_script(OVERLAPPING) == []
    # The font is wide enough to matter: left to its own width, a name would stray.
    browser.execute_script("document.querySelectorAll('text').forEach(e => e.removeAttribute('textLength'))")
    assert browser.execute_script(OVERFLOWING) + browser.execute_script(OVERLAPPING)


def test_a_request_or_an_overflow_would_be_noticed(browser, tmp_path):
    spoilt = page("partner").replace(b"</body>", b'<img src="logo.png"><hr style="width:900px"></body>')
    assert "logo.png" in str(visit(browser, tmp_path, spoilt))
    assert browser.execute_script(OVERFLOWING)


def test_markup_in_a_name_is_shown_and_not_obeyed(browser, tmp_path):
    visit(browser, tmp_path, page("markup"))
    assert browser.find_element("tag name", "h1").text == f"Relief plan: {MARKUP}"
    assert not browser.find_elements("css selector", "img, script")


def test_each_period_has_its_picture_and_its_movements(browser, tmp_path):
    visit(browser, tmp_path, page("partner"))
    browser.find_element("link text", "15 Mar").click()
    period = browser.find_element("css selector", ":target")
    names = {text.text for text in period.find_elements("css selector", "svg text")}
    assert {name for name in names if "km" not in name} == {"Alpha Hub", "Alpha Town", "Border Camp"}
    assert [card.text.splitlines()[2] for card in period.find_elements("tag name", "article")] == [
        "Rice (bag) 10 1 pack",
        "Rice (bag) 30 3 packs",
        "Rice (bag) 10 0",
    ]


@pytest.mark.parametrize("language", ["English", "French", "Arabic"])
def test_a_report_with_every_table_full_fits_a_phone_and_two_pages(browser, tmp_path, crowded, language):
    run_job("report", crowded, Watch(), folder=tmp_path, language=language)
    assert visit(browser, tmp_path, next(tmp_path.glob("*.html")).read_bytes()) == []
    assert browser.execute_script("return document.documentElement.scrollWidth") == 320
    rows = browser.execute_script("return [...document.querySelectorAll('tbody')].map(t => t.rows.length)")
    assert rows == [3, 4, 10, 4, 7, 3, 4]
    a4 = {"paperWidth": 8.27, "paperHeight": 11.69}
    pdf = tmp_path / "report.pdf"
    pdf.write_bytes(base64.b64decode(browser.execute_cdp_cmd("Page.printToPDF", a4)["data"]))
    assert len(printed_pages(pdf)) == 2


@pytest.fixture(scope="module")
def crowded():
    return buying.crowded()


def test_on_paper_every_page_names_the_plan_and_no_movement_is_lost(browser, tmp_path):
    plan = operation.flood()
    visit(browser, tmp_path, page("coordinator"))
    pdf = tmp_path / "page.pdf"
    pdf.write_bytes(base64.b64decode(browser.execute_cdp_cmd("Page.printToPDF", {})["data"]))
    pages = printed_pages(pdf)
    assert len(pages) > 1
    assert all(f"River flood · DRAFT · Plan {plan_id(plan)}" in text for text in pages)
    assert all(trip.waybill in " ".join(pages) for trip in Splitter(plan).trips)
