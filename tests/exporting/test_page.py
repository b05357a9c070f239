"""The player, in a real browser."""

import re
import shutil
from ast import literal_eval
from dataclasses import replace
from itertools import permutations
from pathlib import Path

import pytest
from helpers import NASTY, ROOT, lines, nasty_gadget, needs
from playwright.sync_api import expect, sync_playwright

from gadget_design import export, load_solution, simulate

pytestmark = needs("chromium")


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def play(browser):
    context, faults = browser.new_context(offline=True), []

    def load(source, gadgets=None, width=1000):
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 700})
        for event in ("pageerror", "dialog"):
            page.on(event, lambda fault: faults.append(fault))
        page.on(
            "request",
            lambda asked: asked.url.startswith(("file:", "data:")) or faults.append(asked),
        )
        page.goto(export(source, "html", "run.html", gadgets).resolve().as_uri())
        return page

    yield load
    context.close()
    assert not faults


def shown(label):
    """C1_0 as C₁,₀."""
    joined = re.sub(r"(?<=\d)_", ",", label)
    return joined.translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉", "_"))


def test_stepping_shows_the_simulator_s_moves(play):
    simulate("paper", 3, trace="run.jsonl")
    page = play("paper", 3)
    for number, move in enumerate(lines(Path("run.jsonl").read_text())[1:], 1):
        page.click("#step") if number % 2 else page.keyboard.press("ArrowRight")
        status = page.text_content("#status")
        assert status.startswith(f"Move {number} of 16: {shown(move['point'])} from")
        assert status.endswith(f"to {shown(move['to'])}, gain {move['gain']}")
    assert page.text_content("#stack") == "day on level 2 › wake on level 1"
    assert page.text_content("#steps [aria-current]") == "q -> C0"
    assert page.locator("#clusters tr").nth(1).locator("td").all_text_contents() == [
        "C₀,₁",
        "p₁, b₁, q₁",
        "8",
    ]


def test_playing_and_scrubbing(play):
    page = play("paper", 3)
    page.locator("#scrub").click()
    expect(page.locator("#status")).to_contain_text("Move 8 ")
    page.keyboard.press("ArrowLeft")
    expect(page.locator("#status")).to_contain_text("Move 7 ")
    page.keyboard.press("Home")
    expect(page.locator("#status")).to_contain_text("The start")
    page.keyboard.press(" ")
    expect(page.locator("#play")).to_have_text("Pause")
    page.select_option("#speed", "60")
    expect(page.locator("#status")).to_contain_text("Move 16 ")
    expect(page.locator("#play")).to_have_text("Play")


@pytest.mark.parametrize("width", [320, 1000])
def test_huge_positions_stay_exact_and_nothing_overflows(play, width):
    paper = load_solution("paper")
    huge = replace(paper, values=tuple(x * (10**20 + 1) for x in paper.values))
    page = play(huge, 4, width)
    page.keyboard.press("End")
    page.click("summary")
    assert f"q₃{huge.instance(4)['q', 3]}" in page.text_content("#positions")
    assert page.text_content("#status").endswith("gain ≈ 1.29·10⁴²")
    assert page.text_content("#exact-gain").endswith(f" {31 * (10**20 + 1) ** 2 * 25}/6.")
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_text_stays_text(play):
    page = play(nasty_gadget())
    assert page.text_content("h1") == NASTY
    assert page.locator("img").count() == 0
    assert "数₁" in page.text_content("#clusters")


def test_a_centre_lies_under_the_points_and_the_command_stands_apart(play):
    page = play("two-points")
    order = page.evaluate(
        "[...document.querySelectorAll('.centre, .point')].map(n => n.classList[0])"
    )
    assert order == sorted(order)
    assert "explore" not in page.text_content("h1 + p")
    assert "gadget-design explore" in page.text_content("details code")


@pytest.mark.parametrize("width", [320, 1000])
def test_the_plane_follows_the_active_level(play, width):
    page = play("forced-plane", 4, width)
    for level, name in ((3, "p₀,₃"), (2, "p₀,₂"), (1, "p₀,₁")):
        page.click("#step")
        expect(page.locator("#level")).to_have_text(f"level {level}")
        expect(page.locator(".moved text")).to_have_text(name)
    page.wait_for_function("view === goal")
    stage, anchor = (
        page.locator(each).bounding_box() for each in ("#stage", ".point:has-text('A₁ ×33') circle")
    )
    assert stage["x"] + 0.7 * stage["width"] < anchor["x"] < stage["x"] + stage["width"]
    assert page.locator(".cell").count() >= 6
    assert page.locator("#clusters td").nth(1).text_content() == "p₁,₁, a₀ ×33, p₃,₁"
    assert page.evaluate("document.documentElement.scrollWidth") <= width


@pytest.mark.parametrize("source", ["five-points", ROOT / "tests/formats/4/run.jsonl"])
def test_a_finite_run_plays_and_speaks_of_no_levels(play, source):
    page, solution = play(source), load_solution(source)
    page.keyboard.press("End")
    last = solution.model.moves[-1]
    assert f": {shown(last.point.name)} from" in page.text_content("#status")
    assert page.locator(".point").count() == len(solution.positions)
    assert not re.search("(?i)level|gadget|procedure|scale", page.inner_text("body"))


@pytest.mark.parametrize("width", [320, 1000])
def test_two_clusters_open_on_the_coming_moves_and_a_scale_for_z(play, width):
    page = play("two-clusters", 3, width)
    coming = page.locator(".push.coming").count()
    assert coming == page.locator(".push").count() >= 10
    page.click("#step")
    assert page.locator(".push.coming").count() == coming - 1
    heights = {
        int(tick.text_content().replace("−", "-")): float(tick.get_attribute("y")) - 4
        for tick in page.locator("#stage .tick").all()
    }
    assert len(heights) >= 3
    per_unit = (heights[max(heights)] - heights[0]) / max(heights)
    threshold = load_solution("two-clusters").coordinates["x"][1]
    circle = float(page.get_attribute(".push.moved circle", "cy"))
    assert circle == pytest.approx(heights[0] + threshold * per_unit)
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_two_clusters_are_shown_in_the_plane(play):
    page = play("two-clusters", 3)
    drawn = {
        point.locator("text").text_content(): literal_eval(point.get_attribute("transform")[9:])
        for point in page.locator("#points .point").all()
    }
    exact = {shown(p.label): x for p, x in load_solution("two-clusters").vectors(3).items()}
    assert drawn.keys() == exact.keys()
    for a, b in permutations(exact, 2):
        assert (drawn[a][0] < drawn[b][0]) == (exact[a][0] < exact[b][0])
        assert (drawn[a][1] > drawn[b][1]) == (exact[a][1] < exact[b][1])
    assert page.locator("#points .point:has-text('x₀') rect").count() == 1
    page.click("#step")
    assert page.locator("#points .moved:has-text('x₀') circle").count() == 1
