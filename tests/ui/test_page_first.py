"""After a change of value, a quick page comes before the sidebar's boxes."""

from math import inf

import pytest

from altcore.ui import page_first, sharing, sidebar
from altcore.ui.model import page
from tests.ui.harness import checked, enter, field, go_to, open_page, study_of

PAGE_FIRST, BOXES_FIRST = ["save", "page", "boxes"], ["save", "boxes", "page"]


@pytest.fixture(autouse=True)
def _every_page_is_quick(monkeypatch):
    monkeypatch.setattr(page_first, "QUICK_SECONDS", inf)


@pytest.fixture
def order(monkeypatch):
    """What each run draws, in turn."""
    drawn = []

    def note(module, function, name):
        real = getattr(module, function)
        monkeypatch.setattr(module, function, lambda *given: (drawn.append(name), real(*given)))

    note(sharing, "sidebar_controls", "save")
    note(sidebar, "show", "boxes")
    note(page, "headline", "page")
    return drawn


@pytest.mark.parametrize(
    ("label", "value", "expected"),
    [
        ("B10 in use, h", 60, PAGE_FIRST),
        ("Distribution", "lognormal", PAGE_FIRST),
        ("B10 in use, h", -1, BOXES_FIRST),  # the refusal is shown among them
        ("Distribution", "exponential", BOXES_FIRST),
        ("Steps", 3, BOXES_FIRST),
        ("Study", "solar_lighting", BOXES_FIRST),
    ],
)
def test_the_boxes_wait_only_if_they_are_still_the_right_ones(order, label, value, expected):
    enter(open_page("model", "light_bulbs"), label, value)
    assert order == BOXES_FIRST + expected


def test_they_do_not_wait_for_a_slow_page_or_another(order, monkeypatch):
    app = open_page("fit", "light_bulbs")
    field(app, "B10 in use, h").set_value(60)
    go_to(app, "model")
    monkeypatch.setattr(page_first, "QUICK_SECONDS", -1)
    enter(app, "B10 in use, h", 70)
    assert order[-6:] == BOXES_FIRST * 2


def test_a_fault_in_the_page_leaves_the_boxes(monkeypatch):
    app = open_page("model", "light_bulbs")
    monkeypatch.setattr(page, "headline", lambda _: 1 / 0)
    field(app, "B10 in use, h").set_value(60).run()
    assert app.exception
    assert field(app, "B10 in use, h").value == pytest.approx(60)


@pytest.mark.parametrize(("first", "second"), [("Use voltage, V", "Shape β"), ("B10 in use, h", "Exponent")])
def test_an_entry_made_before_the_boxes_are_redrawn_keeps_the_one_before(first, second):
    patient, hasty = (open_page("model", "light_bulbs") for _ in range(2))
    for label in (first, second):
        value = 1.05 * field(hasty, label).value
        enter(patient, label, value)
        field(hasty, label).set_value(value)
    assert study_of(checked(hasty.run())) == study_of(patient)
