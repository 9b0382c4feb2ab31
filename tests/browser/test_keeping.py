"""Nothing is lost: to a reload, a restart, another tab or a share link."""

from playwright.sync_api import expect

from altcore.files.examples import load_example
from altcore.files.share_link import link_token
from altcore.files.study_file import load_study
from altcore.ui.keeping.browser import MOST_STUDIES
from benchmarks.servers import free_port
from tests.browser.driver import Dashboard, serve
from tests.browser.test_upload import answer, upload

LOG = b"Hours,Status,Temperature (C)\n912,F,120\n1480,F,120\n2000,S,120\n210,F,150\n388,F,150\n540,F,150\n955,F,150\n"


def fit_own_data(dashboard):
    upload(dashboard.open().click("Analyse my data"), "oven.csv", LOG)
    return answer(dashboard.enter("Level in normal use", 80).click("Use and fit"))


def open_menu(dashboard):
    dashboard.sidebar.get_by_test_id("stPopoverButton").filter(has_text="Open").first.click()
    return dashboard.settle().page.get_by_test_id("stPopoverBody")


def test_an_upload_outlives_a_reload_and_a_restart(dashboard, tmp_path):
    port = free_port()
    with serve(tmp_path / "first.txt", port) as dashboard.address:
        first = fit_own_data(dashboard)
        assert answer(dashboard.reload()) == first
    with dashboard.page.expect_websocket(), serve(tmp_path / "second.txt", port):
        dashboard.page.evaluate("document.querySelector('[data-testid=stMain] h3').dataset.old = 1")
        expect(dashboard.page.locator("[data-old]")).to_have_count(0, timeout=60_000)
        assert answer(dashboard.settle()) == first
        with dashboard.page.expect_download() as download:
            dashboard.sidebar.get_by_role("button", name="Save").click()
        assert load_study(download.value.path()).data.units == 7


def test_two_tabs_keep_two_studies_until_all_is_forgotten(dashboard):
    first = fit_own_data(dashboard)
    other = Dashboard(dashboard.page.context.new_page(), dashboard.address).open("fit")
    assert answer(other.click("Your recent studies").click("oven")) == first
    second = answer(other.enter("Use temperature", 60))
    assert second != first
    assert (answer(dashboard.reload()), answer(other.reload())) == (first, second)

    motors = answer(other.visit(f"fit?study={link_token(load_example('motorettes'))}").enter("Use temperature", 100))
    assert "100 °C" in motors
    assert answer(other.reload()) == motors
    menu = open_menu(other)
    expect(menu.get_by_role("button", name="oven")).to_have_count(2)

    menu.get_by_text("Forget all kept studies").click()
    with other.page.expect_navigation():
        menu.get_by_role("button", name="Forget them").click()
    assert "2 V" in answer(other.settle())
    expect(other.main).not_to_contain_text("recent studies")
    expect(dashboard.reload().main).to_contain_text("no longer in this browser")


IN_STORAGE = """async (older) => {
  const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
  const database = await done(indexedDB.open((await indexedDB.databases())[0].name));
  const studies = database.transaction("studies", "readwrite").objectStore("studies");
  const [[owner]] = await done(studies.getAllKeys());
  for (const [time, listed] of older) studies.put({ id: `old ${time}`, listed, time }, [owner, `old ${time}`]);
  const kept = await done(studies.getAll());
  database.close();
  return kept.map(({ id }) => id);
}"""


def test_only_the_oldest_of_the_user_s_own_studies_makes_way_for_one_more(dashboard):
    dashboard.open("fit").enter("Use voltage", 1.9)
    older = [[0, False], *([time, True] for time in range(1, MOST_STUDIES + 1))]
    before = set(dashboard.page.evaluate(IN_STORAGE, older))
    dashboard.enter("Use voltage", 1.8)
    assert before - set(dashboard.page.evaluate(IN_STORAGE, [])) == {"old 1"}


def test_a_duplicated_tab_does_not_write_over_the_first(dashboard):
    dashboard.open("fit").enter("Use voltage", 1.9)
    with dashboard.page.expect_popup() as popup:
        dashboard.page.evaluate("void window.open(location.href)")
    twin = Dashboard(popup.value, dashboard.address).settle()
    assert "1.9 V" in answer(twin)
    twin.enter("Use voltage", 1.8)
    assert "1.9 V" in answer(dashboard.reload())


def test_a_browser_that_cannot_keep_says_so_and_asks_before_leaving(dashboard):
    dashboard.page.add_init_script(
        "IDBObjectStore.prototype.put = () => { throw new DOMException('', 'QuotaExceededError') }"
    )
    dashboard.open().page.mouse.click(700, 140)
    expect(dashboard.enter("Use voltage", 1.9).main).to_contain_text("not keeping your study")
    with dashboard.page.expect_event("dialog") as asked:
        dashboard.page.close(run_before_unload=True)
    assert asked.value.type == "beforeunload"
    asked.value.accept()
