"""The report in Chromium, for a stock with awkward names."""

import io
import shutil
from types import SimpleNamespace

import pytest
from playwright.sync_api import sync_playwright
from pypdf import PdfReader

import bayesfish as bf
from tests.simulated_stock import with_contrast

CHROMIUM = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not CHROMIUM, reason="needs Chromium on PATH"),
]

NAME = "<script>console.error(1)</script> & <img src=x> =1+1"
UNIT = "<i>$t$"
QUESTIONS = [
    "How is the stock?",
    "What may be caught?",
    "What is the risk?",
    "Can this be trusted?",
]
PLOTS = [
    *("Biomass", "Fishing", "Kobe plot", "Production curve", "Fit to the index late"),
    *("Priors and posteriors", "Projections", "Risk against catch"),
]


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder, table = tmp_path_factory.mktemp("report"), with_contrast()[0]
    table.assign(index_late=table["index_survey"][12:] / 7).to_csv(folder / "a.csv", index=False)
    (folder / "a.toml").write_text(
        f'name = "{NAME}"\ncredit = "{NAME}"\nsimulated = true\n'
        f'tables = [{{file = "a.csv", units = {{catch = "{UNIT}"}}}}]',
        encoding="utf-8",
    )
    bf.assess(folder / "a.toml").write(folder)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM)
        page, messages, requests = browser.new_page(offline=True), [], []
        page.on("console", lambda message: messages.append(message.text))
        page.on("pageerror", messages.append)
        page.on("request", lambda request: requests.append(request.url))
        page.goto((folder / "report.html").as_uri())
        yield SimpleNamespace(page=page, messages=messages, requests=requests)
        browser.close()


def test_it_loads_with_no_console_errors_and_no_requests(report):
    assert report.messages == []
    assert report.requests == [report.page.url]


def test_users_text_stays_text(report):
    assert report.page.inner_text("h1") == report.page.title() == NAME
    assert report.page.locator("script, img, i").count() == 0
    assert report.page.locator("svg text", has_text=UNIT).count() > 0


def test_the_four_answers_fit_on_a_laptops_first_screen(report):
    report.page.set_viewport_size({"width": 1280, "height": 720})
    assert report.page.locator(".answer h2").all_inner_texts() == QUESTIONS
    answers = report.page.locator(".answers").bounding_box()
    assert answers["y"] + answers["height"] < 720
    assert set(PLOTS) <= set(report.page.locator("figure:has(svg) h3").all_inner_texts())


@pytest.mark.parametrize("width", [360, 1280])
def test_nothing_overflows_and_all_text_can_be_read(report, width):
    report.page.set_viewport_size({"width": width, "height": 740})
    assert report.page.evaluate("document.documentElement.scrollWidth") <= width
    sizes = report.page.evaluate(
        """[...document.querySelectorAll('svg text, p, td, figcaption')].map(
            e => parseFloat(getComputedStyle(e).fontSize)
                * (e.ownerSVGElement?.getScreenCTM().a ?? 1))"""
    )
    assert min(sizes) >= 8


def test_it_prints_with_nothing_cut_off_and_no_empty_page(report):
    pages = [
        page.extract_text() for page in PdfReader(io.BytesIO(report.page.pdf(format="A4"))).pages
    ]
    assert all(question in pages[0] for question in QUESTIONS)
    assert all(len(text) > 100 for text in pages) and len(pages) < 10
    assert all(title in "".join(pages) for title in ("Kobe plot", "Risk against catch"))
    report.page.emulate_media(media="print")
    report.page.set_viewport_size({"width": 680, "height": 1000})  # A4 inside its margins.
    widest = report.page.evaluate(
        """Math.max(...[...document.querySelectorAll('table, svg')].map(
            e => e.getBoundingClientRect().right))"""
    )
    report.page.emulate_media(media="null")
    assert widest <= 681
