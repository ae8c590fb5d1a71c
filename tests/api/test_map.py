"""The map in headless Chromium, with every base-map tile blocked."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.server import running_server
from tools.dump_builder import DumpBuilder

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-sync"]
# Just inside the arc of Q22AA-D, the sample's first station.
IN_THE_ARC = "46.6, -109.13"


@pytest.fixture(scope="module")
def browser():
    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not chromium and not os.environ.get("CI"):
        pytest.skip("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture
def page(browser):
    page, errors = browser.new_page(viewport={"width": 1200, "height": 800}), []
    page.route(lambda url: not url.startswith("http://127.0.0.1"), lambda route: route.abort())
    page.on("pageerror", errors.append)
    yield page
    page.close()
    assert errors == []


def search(page, text):
    page.get_by_role("searchbox").fill(text)
    page.keyboard.press("Enter")
    return page.locator("#result")


def painted_pixels(page, pane):
    count = (
        "canvas => canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.filter(Boolean).length"
    )
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return page.locator(f".leaflet-{pane}-pane canvas").evaluate(count)


def test_search_shows_the_source_the_keyhole_and_the_findings_and_a_click_the_channels(page, served_sample):
    page.goto(served_sample)
    result = search(page, "q36ch")
    for words in ("Channel 48 from QAAA-TV", "30.0 km toward", "update applies", "is now licensed on channel 20"):
        expect(result).to_contain_text(words)
    assert min(painted_pixels(page, "answer"), painted_pixels(page, "outlines")) > 5000
    label = page.locator(".leaflet-tooltip", has_text="Q36CH-D").bounding_box()
    page.mouse.click(label["x"] + label["width"] / 2, label["y"] - 22)
    expect(result).to_contain_text("Restricted: 47, 48, 49")
    result.get_by_role("link", name="Q36CH-D").first.click()
    expect(result.locator("h2")).to_have_text("Q36CH-D")
    page.go_back()
    expect(result).to_contain_text("Restricted: 47, 48, 49")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (IN_THE_ARC, "Q22AA-D receives this channel"),
        ("46°36'00\"N 109°07'48\"W", "Q22AA-D receives this channel"),
        ("46.6 109.13", "minus sign"),
        ("-109.13, 46.6", "Give the latitude first"),
        ("46, -190", "lon: Input should be greater than or equal to -180"),
        ("qbbb", "Received by 4 stations"),
        ("nobody", "nobody is not a licensed translator"),
    ],
)
def test_typed_queries(page, served_sample, text, words):
    page.goto(served_sample)
    expect(search(page, text)).to_contain_text(words)


def test_channel_filter_and_the_rest_of_the_view_are_shared_by_its_address(page, served_sample):
    page.goto(served_sample)
    expect(search(page, IN_THE_ARC)).to_contain_text("Restricted")
    everything = painted_pixels(page, "overlay")
    page.get_by_label("Channel").select_option("22")
    page.get_by_label("Device EIRP").select_option("16")
    page.wait_for_url("**eirp=16**")
    assert painted_pixels(page, "overlay") < everything
    shared, text = page.url, page.locator("#result").inner_text()
    page.goto(served_sample + "/docs")
    expect(page.get_by_text("What a station receives")).to_be_visible()
    page.goto(shared)
    expect(page.locator("#result")).to_have_text(text, use_inner_text=True)
    assert (page.get_by_label("Channel").input_value(), page.url) == ("22", shared)


def test_phone_and_keyboard(page, served_sample):
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto(f"{served_sample}/?view=46.6_-109.13_9")
    page.wait_for_url("**eirp=4**")
    for key in ("Tab", "Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#result")).to_contain_text("Q22AA-D receives this channel")
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.get_by_text("Downloads").press("Enter")
    with page.expect_download() as download:
        page.get_by_role("link", name="zones.kmz").press("Enter")
    assert download.value.suggested_filename == "zones.kmz"


def test_markup_in_the_data_stays_text(page, tmp_path):
    dump = (
        DumpBuilder().station("<I>K</I>", 9, (46.5, -110)).translator("<IMG SRC=X>", cdbs_source="<I>K</I>", city="<U>")
    )
    with running_server(dump.write(tmp_path)) as server:
        page.goto(server.url)
        expect(search(page, "900002")).to_contain_text("Channel 9 from <I>K</I>")
        expect(page.locator(".leaflet-tooltip")).to_have_text(["<I>K</I>", "<IMG SRC=X>"])
        assert page.locator("#result img, #result u, #result i, .leaflet-tooltip img").count() == 0
