"""The map in headless Chromium, with every base-map tile blocked."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tools.dump_builder import DumpBuilder
from tvws_rx.local.gateway import gateway
from tvws_rx.local.servers import serving

# The headless shell takes half the time of a whole browser.
BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
LOOPBACK_ONLY = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"]
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-sync"]
# Just inside the arc of Q22AA-D, the sample's first station.
IN_THE_ARC = "46.6, -109.13"


@pytest.fixture(scope="module")
def browser():
    chromium = next(filter(None, map(shutil.which, BROWSERS)), None)
    if not chromium and not os.environ.get("CI"):
        pytest.skip("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=[*LOOPBACK_ONLY, *QUIET, "--disable-gpu"])


@pytest.fixture
def page(browser):
    page, errors = browser.new_page(viewport={"width": 1200, "height": 800}), []
    page.on("pageerror", errors.append)
    yield page
    page.close()
    assert errors == []


def search(page, text):
    page.get_by_role("searchbox").fill(text)
    page.keyboard.press("Enter")
    return page.locator("#result")


def painted_pixels(page, pane):
    count = """canvas => {
        const values = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data;
        let painted = 0;
        for (let at = 0; at < values.length; at++) painted += values[at] > 0;
        return painted;
    }"""
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return page.locator(f".leaflet-{pane}-pane canvas").evaluate(count)


def test_search_shows_the_source_the_keyhole_and_the_findings_and_a_click_the_channels(page, served_sample):
    page.goto(served_sample)
    result = search(page, "q36ch")
    for words in ("Channel 48 from QAAA-TV", "19.6 km toward", "update applies", "is now licensed on channel 20"):
        expect(result).to_contain_text(words)
    assert min(painted_pixels(page, "answer"), painted_pixels(page, "outlines")) > 5000
    label = page.locator(".leaflet-tooltip", has_text="Q36CH-D").bounding_box()
    page.mouse.click(label["x"] + label["width"] / 2, label["y"] - 22)
    expect(result).to_contain_text("Restricted: 47, 48, 49")
    result.get_by_role("link", name="Q36CH-D").first.click()
    expect(result.locator("h2")).to_have_text("Q36CH-D")
    page.go_back()
    expect(result).to_contain_text("Restricted: 47, 48, 49")


def test_typed_queries(page, served_sample):
    page.goto(served_sample)
    for text, words in {
        IN_THE_ARC: "Q22AA-D receives this channel",
        "46.6 109.13": "minus sign",
        "46°36'00\"N 109°07'48\"W": "Q22AA-D receives this channel",
        "-109.13, 46.6": "Give the latitude first",
        "46,6 -109,13": "46.60000, -109.13000",
        "46, -190": "-190 is no longitude",
        "qbbb": "Received by 4 stations",
        "qaaadt": "Too far away for a zone (1)",
        "translator chain": "Channel 22 from Q22AA-D",
        "q1": "Matches for “q1”",
        "q22ab": "Did you mean one of these?Q22AA-D",
        "nobody": "No translator, source or town matches “nobody”",
    }.items():
        expect(search(page, text)).to_contain_text(words)


def test_first_view_makes_few_requests_and_words_its_warnings_for_a_visitor(page, served_sample):
    requests = []
    page.on("request", lambda request: request.url.startswith(served_sample) and requests.append(request.url))
    page.goto(served_sample)
    expect(page.locator("#status .warning")).to_have_text(["This is a sample. Every station in it is invented."])
    expect(page.locator("#waiting")).to_be_hidden()
    assert len(requests) == 5


def test_suggestions_follow_typing_and_the_keyboard_and_the_map_shows_that_it_is_waiting(page, served_sample):
    page.goto(served_sample)
    page.get_by_role("searchbox").press_sequentially("q0")
    options = page.get_by_role("listbox").get_by_role("option")
    expect(options).to_contain_text(["Q07BA-D", "Q08BB-D", "Q09BC-D"])
    held = []
    page.route("**/v1/stations/*", lambda route: held.append(route))
    with page.expect_request("**/v1/stations/*"):
        for key in ("ArrowUp", "ArrowDown", "ArrowDown", "Enter"):
            page.keyboard.press(key)
    expect(page.locator("#waiting")).to_have_text("Searching…")
    expect(options).to_have_count(0)
    held[0].continue_()
    expect(page.locator("#result h2")).to_have_text("Q08BB-D")
    expect(page.locator("#waiting")).to_be_hidden()


def test_contour_is_drawn_where_it_explains_why_there_is_no_zone(page, served_sample):
    page.goto(served_sample)
    expect(search(page, "Q23AB-D")).to_contain_text("No zone: the site is inside the source's computed contour")
    assert painted_pixels(page, "answer") > 100_000


def test_channel_filter_and_the_rest_of_the_view_are_shared_by_its_address(page, served_sample):
    page.goto(served_sample)
    expect(search(page, IN_THE_ARC)).to_contain_text("Restricted")
    everything = painted_pixels(page, "overlay")
    page.get_by_label("Zones' channel").select_option("22")
    page.get_by_label("Zones' EIRP").select_option("16")
    page.wait_for_url("**eirp=16**")
    assert painted_pixels(page, "overlay") < everything
    shared, text = page.url, page.locator("#result").inner_text()
    page.goto(served_sample + "/docs")
    expect(page.get_by_text("What a station receives")).to_be_visible()
    page.goto(shared)
    expect(page.locator("#result")).to_have_text(text, use_inner_text=True)
    assert (page.get_by_label("Zones' channel").input_value(), page.url) == ("22", shared)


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


def test_markup_in_the_data_stays_text(page, deployment, cdbs_only):
    dump = (
        DumpBuilder().station("<I>K</I>", 9, (46.5, -110)).translator("<IMG SRC=X>", cdbs_source="<I>K</I>", city="<U>")
    )
    deployment.store.objects.write(
        "supplied/sites.csv", b"name,lat,lon,channel,source\n<U>Head,46.2,-110.6,,900001", ""
    )
    deployment.ingest(dump)
    with serving(gateway(deployment.stack)) as url:
        page.goto(url)
        expect(page.locator("#status")).to_contain_text("The records behind this map last changed on 2013-07-16")
        expect(search(page, "46.2 -110.6")).to_contain_text("<U>Head receives this channel")
        page.get_by_role("link", name="<U>Head").first.click()
        expect(page.locator("#result h2")).to_have_text("<U>Head")
        page.get_by_role("searchbox").fill("<img")
        expect(page.get_by_role("listbox")).to_contain_text("<IMG SRC=X> <U>, MT")
        assert page.locator("#suggestions img, #suggestions u").count() == 0
        expect(search(page, "900002")).to_contain_text("Channel 9 from <I>K</I>")
        expect(page.locator(".leaflet-tooltip")).to_have_text(["<I>K</I>", "<IMG SRC=X>"])
        assert page.locator("#result img, #result u, #result i, .leaflet-tooltip img").count() == 0


def test_chart_gives_each_channels_power_in_text_and_the_keyboard_draws_what_limits_it(page, served_sample):
    page.goto(served_sample)
    result = search(page, IN_THE_ARC)
    expect(result.get_by_role("radio")).to_have_count(35)
    expect(result.locator(".cell", has=page.get_by_label("Channel 16: 36 dBm (4 W)"))).to_have_text("3616")
    expect(result.locator(".cell", has=page.get_by_label("Channel 22: closed"))).to_have_text("✕22")
    page.get_by_label("Channel 21: closed").focus()
    with page.expect_response("**/map/limits/22*"):
        page.keyboard.press("ArrowRight")
    expect(page.locator("#picked")).to_contain_text("Channel 22: closedInside the contour of Q22AA-D.")
    expect(page.locator(".leaflet-tooltip")).to_have_text(["Q22AA-D", "Here"])
    assert (painted_pixels(page, "answer") > 100_000, "pick=22" in page.url) == (True, True)


def test_chart_follows_the_height_and_the_device(page, served_sample):
    page.goto(served_sample)
    result = search(page, IN_THE_ARC)
    expect(page.get_by_label("Channel 21: closed")).to_have_count(1)
    page.get_by_label("Height, m").fill("5")
    page.keyboard.press("Tab")
    expect(page.get_by_label("Channel 21: 16 dBm")).to_have_count(1)
    page.get_by_label("Height, m").fill("")
    page.keyboard.press("Tab")
    expect(result).to_contain_text("Give the antenna's height")
    page.locator("#device").select_option("portable")
    expect(result).to_contain_text("Best: 20 dBm (0.1 W)")


def test_station_says_whether_the_certified_database_lists_it_and_other_zones_step_back(page, served_sample):
    page.goto(served_sample)
    expect(search(page, "Q26AE-D")).to_contain_text("does not list it, so real radios are not kept out")
    expect(search(page, "Q22AA-D")).to_contain_text("The certified database lists it.")
    opacity = "canvas => canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data"
    strongest = (
        f"canvas => ({opacity})(canvas).reduce((most, each, at) => at % 4 == 3 ? Math.max(most, each) : most, 0)"
    )
    painted_pixels(page, "answer")
    chosen, others = (
        page.locator(f".leaflet-{pane}-pane canvas").evaluate(strongest) for pane in ("answer", "overlay")
    )
    assert chosen > 2 * others > 0
