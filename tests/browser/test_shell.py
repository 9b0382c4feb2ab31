"""What only a browser can show: the slider under the chart, saved images, and text that stays text."""

import pytest
from playwright.sync_api import expect

_CURVE_END = "() => document.querySelector('.js-plotly-plot')._fullData.find(t => t.line?.width === 3).y.at(-1)"


def test_the_curve_follows_the_slider_before_it_is_released(dashboard):
    page = dashboard.open().page
    before = page.evaluate(_CURVE_END)
    rail = page.get_by_role("slider").bounding_box()
    assert rail["y"] + rail["height"] < 720
    page.mouse.move(rail["x"] + rail["width"] * 96 / 140, rail["y"] + rail["height"] / 2)
    page.mouse.down()
    page.mouse.move(rail["x"] + rail["width"] / 3, rail["y"] + rail["height"] / 2, steps=4)
    page.wait_for_function(f"() => ({_CURVE_END})() > {before + 0.03}")


def test_the_slider_takes_the_keyboard_and_shows_what_the_sidebar_would(dashboard):
    page = dashboard.open().page
    page.get_by_role("slider").press("Home")
    expect(dashboard.main).to_contain_text("τ = 4 h (the study has 96 h)")
    tried = dashboard.settle().page.evaluate(_CURVE_END)
    assert dashboard.enter("From time, h, row 2", 4).page.evaluate(_CURVE_END) == pytest.approx(tried, abs=1e-6)


def test_a_slider_without_its_curves_says_so_and_stays_put(dashboard):
    page = dashboard.open().page
    page.route("**/media/*", lambda route: route.abort())
    page.get_by_role("slider").focus()
    expect(dashboard.main).to_contain_text("could not be loaded")
    page.keyboard.press("Home")
    expect(dashboard.settle().page.get_by_role("slider")).to_have_attribute("aria-valuetext", "96 h")
    page.unroute("**/media/*")
    page.keyboard.press("Home")
    expect(dashboard.main).to_contain_text("τ = 4 h")


def test_what_a_slow_run_has_not_yet_replaced_fades(dashboard):
    page = dashboard.open().page
    opacity = "getComputedStyle(document.querySelector('.st-key-figure-model-cdf')).opacity"
    assert page.evaluate(opacity) == "1"
    # No run is reliably slow, so mark the page as Streamlit does during one.
    page.evaluate("document.querySelector('.st-key-figure-model-cdf[data-stale=false]').dataset.stale = true")
    page.evaluate("document.querySelector('.stApp[data-test-script-state]').dataset.testScriptState = 'running'")
    page.wait_for_function(f"{opacity} < 0.5")


def test_the_sidebar_fits_a_laptop_and_rounds_only_what_it_shows(dashboard):
    sidebar = dashboard.open().sidebar
    for name in ("Save", "Open", "Share"):
        expect(sidebar.locator(".st-key-sharing").get_by_role("button", name=name)).to_be_in_viewport(ratio=1)
    expect(sidebar.get_by_role("spinbutton", name="Shape β")).to_be_in_viewport(ratio=1)
    life = sidebar.get_by_role("spinbutton", name="B10 in use")
    expect(life).to_have_value("50.46")
    life.click()
    life.blur()
    expect(dashboard.settle().sidebar.locator(".st-key-source-undo button").first).to_be_disabled()


def test_a_chart_is_saved_as_svg_and_png_without_the_network(dashboard):
    page, requests = dashboard.page, []
    page.on("request", lambda request: requests.append(request.url))
    dashboard.open()
    for kind, opening in (("SVG", b"<svg"), ("PNG", b"\x89PNG")):
        with page.expect_download() as download:
            page.get_by_role("button", name=kind).click()
        assert download.value.suggested_filename == f"model-cdf.{kind.lower()}"
        assert download.value.path().read_bytes().startswith(opening)
    assert all(url.removeprefix("blob:").startswith((dashboard.address, "data:")) for url in requests)


def test_an_edit_outlives_a_page_change_and_a_cold_link_has_the_sidebar(dashboard):
    dashboard.open("fit")
    expect(dashboard.main).to_contain_text("B10 life at 2 V: 50.5 h")
    dashboard.enter("From time, h, row 2", 60).go_to("Model")
    expect(dashboard.sidebar.get_by_label("From time, h, row 2")).to_have_value("60")
    dashboard.click("Bring back")
    expect(dashboard.sidebar.get_by_label("From time, h, row 2")).to_have_value("96")


def test_markup_in_a_unit_is_shown_as_typed(dashboard):
    unit = f"![a]({dashboard.address}/a) **b** :red[c] $d$ <b>e</b> :smile: a@example.test -> `f`"
    dashboard.open().sidebar.get_by_text("More settings").click()
    dashboard.settle().enter("Time unit", unit)
    headline = dashboard.main.locator("h3").first
    expect(headline).to_contain_text("**b**")
    assert f"50.5 {unit};" in headline.inner_text().replace("\u2060", "")
    assert dashboard.page.locator("[data-testid=stMarkdownContainer] :is(img, a[href], .katex)").count() == (
        dashboard.main.locator(".katex").count()
    )
    expect(dashboard.main.locator(".xtitle")).to_have_text(f"Time ({unit})")
    expect(dashboard.main.locator(".alt-slider")).to_contain_text(f"96 {unit} (")
    expect(dashboard.tab("Chance of failing").main.get_by_role("columnheader", name="From")).to_have_text(
        f"From ({unit})"
    )
