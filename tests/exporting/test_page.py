"""The player, in a real browser."""

import math
import re
import shutil
import tomllib
from ast import literal_eval
from dataclasses import replace
from io import BytesIO
from itertools import combinations, permutations
from pathlib import Path

import pytest
from helpers import NASTY, ROOT, lines, nasty_gadget, needs
from matplotlib.image import imread
from playwright.sync_api import sync_playwright

from gadget_design import export, load_solution, make_gadget, simulate

pytestmark = needs("chromium")


@pytest.fixture(scope="module")
def tab():
    """Shared, since opening it takes longer than most tests. Its clock stands still."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page, faults = browser.new_page(offline=True), []
        page.clock.install(time=0)
        page.clock.pause_at(86_400)
        for event in ("pageerror", "dialog"):
            page.on(event, lambda fault: faults.append(fault))
        page.on(
            "request",
            lambda asked: asked.url.startswith(("file:", "data:")) or faults.append(asked),
        )
        yield page, faults


@pytest.fixture
def play(tab):
    """Opens a player in which nothing glides, unless that is asked for."""
    page, faults = tab
    faults.clear()

    def load(source, gadgets=None, width=1000, **media):
        usual = {"reduced_motion": "reduce", "forced_colors": "none", "color_scheme": "light"}
        page.emulate_media(**usual | media)
        page.set_viewport_size({"width": width, "height": 700})
        page.goto(export(source, "html", "run.html", gadgets).resolve().as_uri())
        return page

    yield load
    assert not faults


def shown(label):
    """C1_0 as C₁,₀."""
    joined = re.sub(r"(?<=\d)_", ",", label)
    return joined.translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉", "_"))


def moves_made(page):
    """According to the text. The slider must agree."""
    match = re.match(r"Move (\d+) ", page.text_content("#status"))
    count = int(match[1]) if match else 0
    assert page.input_value("#scrub") == str(count)
    return count


def middle(page, selector):
    box = page.locator(selector).bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def renamed(name, **names):
    """A shipped solution with other names for its points and clusters."""
    text = (ROOT / "models" / f"{name}.toml").read_text()
    for old, new in names.items():
        text = re.sub(rf"\b{old}\b", new, text)
    return make_gadget(load_solution(name).values, tomllib.loads(text))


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
    page.click("#scrub")
    assert moves_made(page) == 8
    page.keyboard.press("Home")
    assert page.text_content("#status").startswith("The start")
    page.keyboard.press(" ")
    page.clock.run_for(1100)
    assert (moves_made(page), page.text_content("#play")) == (3, "Pause")
    page.select_option("#speed", "60")
    page.clock.run_for(300)
    assert (moves_made(page), page.text_content("#play")) == (16, "Play")


def test_the_keys_mean_the_same_on_every_control(play):
    page = play("paper", 3)
    for control in ("#back", "#play", "#step", "#speed", "#scrub", "summary"):
        page.focus(control)
        for key, count in (("End", 16), ("ArrowLeft", 15), ("Home", 0), ("ArrowRight", 1)):
            page.keyboard.press(key)
            assert moves_made(page) == count, (control, key)
        for button in ("Pause", "Play"):
            page.keyboard.press(" ")
            assert (moves_made(page), page.text_content("#play")) == (1, button), control
    assert page.input_value("#speed") == "3"
    assert page.locator("details[open]").count() == 0
    release = "new KeyboardEvent('keyup', {key: ' ', cancelable: true})"
    assert not page.evaluate(f"document.dispatchEvent({release})")
    page.press("#step", "Enter")
    assert moves_made(page) == 2


def test_slider_and_picture_agree_after_the_browser_s_back(play):
    page = play("paper", 3)
    page.click("#scrub")
    Path("other.html").write_text("<p>Elsewhere")
    page.goto(Path("other.html").resolve().as_uri())
    page.go_back()
    assert page.locator(".moved").count() == min(1, moves_made(page))


@pytest.mark.parametrize("source", ["paper", "forced-plane"])
def test_only_a_slow_step_glides(play, source):
    page = play(source, 4, reduced_motion="no-preference")

    def lags():
        """On the line the browser animates, and in the plane the page does."""
        return page.evaluate(
            """() => {
                const now = byId("stage").innerHTML;
                const { transitionDuration } = getComputedStyle(document.querySelector(".point"));
                show(made);
                return transitionDuration !== "0s" || byId("stage").innerHTML !== now;
            }"""
        )

    page.keyboard.press("ArrowRight")
    page.keyboard.down("ArrowRight")
    assert lags()
    page.keyboard.down("ArrowRight")  # held
    page.keyboard.up("ArrowRight")
    assert not lags()
    page.keyboard.press("End")
    assert not lags()
    for speed, milliseconds in (("10", 200), ("60", 40)):
        page.keyboard.press("Home")
        page.select_option("#speed", speed)
        page.keyboard.press(" ")
        page.clock.run_for(milliseconds)
        assert moves_made(page) == 2
        assert not lags()
    page.emulate_media(reduced_motion="reduce")
    page.keyboard.press("ArrowRight")
    assert not lags()


def test_the_line_marks_the_cluster_that_a_point_leaves(play):
    page = play("paper", 3)
    assert page.locator(".from, .to, #trail *").count() == 0
    for _ in range(3):
        page.keyboard.press("ArrowRight")
        source, target = (page.text_content(f".row.{role} .name") for role in ("from", "to"))
        assert f" from {source} to {target}," in page.text_content("#status")
        assert page.locator(".role:not(:empty)").count() == 2
        x, y = middle(page, ".moved circle")
        assert y == pytest.approx(middle(page, ".to .band")[1], abs=0.5)
        left_behind = (x, middle(page, ".from .band")[1])
        assert middle(page, "#trail circle") == pytest.approx(left_behind, abs=0.5)


def test_the_plane_names_and_shows_both_clusters_of_every_move(play):
    page = play("window-plane", 5, 400)  # its clusters reach far beyond the level that moves
    seen = page.evaluate(
        """data.moves.map((_, index) => {
            show(index + 1);
            const parts = ["#status", ".centre.from text", ".centre.to text"];
            return parts.map((part) => document.querySelector(part)?.textContent);
        })"""
    )
    assert len(seen) == 65
    for status, source, target in seen:
        assert f" {source} {target}," in status
    for line, role in (("#left", "from"), ("#joined", "to")):
        ends = [
            page.get_attribute(each, "transform")[10:-1] for each in (".moved", f".centre.{role}")
        ]
        assert page.get_attribute(line, "d") == "M{}L{}".format(*ends)
    assert "the centre that it left" in page.inner_text(".legend")


TEXT_BOXES = """[...document.querySelectorAll("#stage, #points")].flatMap((picture) =>
    [0, 1, 2, 3, 5, 8, 13, 21, 34].map((count) => {
        show(count);
        const box = (node) => node.getBoundingClientRect().toJSON();
        const texts = [...picture.querySelectorAll("text")];
        const named = count === 0 || picture.querySelector(".moved text") !== null;
        return [box(picture), texts.map((text) => [text.textContent, box(text)]), named];
    }))"""


@pytest.mark.parametrize(
    ("name", "long_names"),
    [
        (
            "paper",
            {"a": "anchorB", "q": "the_rightmost_point_of_all_on_its_level", "C1": "resting"},
        ),
        ("forced-plane", {"B": "anchorB", "p1": "pendulum"}),
        ("forced-space", {}),
        ("two-clusters", {"x": "anchorB"}),
    ],
)
def test_no_label_is_cut_off_or_covers_another(play, name, long_names):
    page = play(renamed(name, **long_names), 5, 400)
    for picture, texts, mover_is_named in page.evaluate(TEXT_BOXES):
        assert mover_is_named
        boxes = [(text, box) for text, box in texts if text]
        assert len(boxes) >= 8
        for text, box in boxes:
            assert box["width"] <= picture["width"] / 2, text
            assert picture["left"] <= box["left"] < box["right"] <= picture["right"], text
            assert picture["top"] <= box["top"] < box["bottom"] <= picture["bottom"], text
        for (first, a), (second, b) in combinations(boxes, 2):
            across = min(a["right"], b["right"]) - max(a["left"], b["left"])
            down = min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])
            assert min(across, down) < 1, (first, second)


@pytest.mark.parametrize(
    ("source", "gadgets", "words"),
    [
        ("forced-plane-43", 4, "4 levels, each about 5.241 times as large as the one below."),
        ("forced-plane", 4, "4 levels, each 15/2 times as large"),
        ("short-15", 4, "each 4 times as large as the one below and mirrored."),
        ("two-clusters", 1, " 1 level. Base"),
    ],
)
def test_the_ratio_of_sizes_includes_the_matrix(source, gadgets, words):
    assert words in export(source, "html", "run.html", gadgets).read_text()


def test_high_contrast_draws_in_the_theme_s_ink(play):
    page = play("paper", 3, forced_colors="active", color_scheme="dark")
    page.keyboard.press("ArrowRight")
    pixels = imread(BytesIO(page.screenshot(full_page=True)))[..., :3].mean(axis=2)

    def brightness(selector):
        x, y, width, height = map(round, page.locator(selector).first.bounding_box().values())
        return pixels[y : y + height, x : x + width]

    assert pixels[0, 0] < 0.1
    for selector in (".tick", ".row .name", ".label text", ".centre", "#trail path"):
        assert brightness(selector).max() > 0.7, selector
    halo = page.locator(".label text").first.evaluate("text => getComputedStyle(text).stroke")
    assert halo == "rgb(0, 0, 0)"
    assert brightness("#steps [aria-current]").mean() > 0.5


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
        assert page.text_content("#level") == f"level {level}"
        assert page.text_content(".moved text") == name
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
    page = play("two-clusters", 6, width)
    coming = page.locator(".push.coming").count()
    assert coming == page.locator(".push").count() >= 10
    page.click("#step")
    assert page.locator(".push.coming").count() == coming - 1
    assert page.text_content("#push") == "z goes from 0 to 1. The threshold of x₀ is −1."
    heights = {
        int(tick.text_content().replace("−", "-")): float(tick.get_attribute("y"))
        for tick in page.locator("#stage .tick").all()
    }
    assert len(heights) >= 3
    per_unit = (heights[max(heights)] - heights[0]) / math.asinh(max(heights))
    threshold = load_solution("two-clusters").coordinates["x"][1]
    circle = float(page.get_attribute(".push.moved circle", "cy"))
    assert circle == pytest.approx(heights[0] + math.asinh(threshold) * per_unit)
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_two_clusters_are_shown_in_the_plane(play):
    page = play("two-clusters", 3)
    points = page.locator("#points .point").evaluate_all(
        "all => all.map(node => [node.firstChild.textContent, node.getAttribute('transform')])"
    )
    drawn = {title.split()[0]: literal_eval(shift[9:]) for title, shift in points}
    exact = {shown(p.label): x for p, x in load_solution("two-clusters").vectors(3).items()}
    assert drawn.keys() == exact.keys()
    for a, b in permutations(exact, 2):
        assert (drawn[a][0] < drawn[b][0]) == (exact[a][0] < exact[b][0])
        assert (drawn[a][1] > drawn[b][1]) == (exact[a][1] < exact[b][1])
    assert page.locator("#points .point:has-text('x₀') rect").count() == 1
    page.click("#step")
    assert page.locator("#points .moved:has-text('x₀') circle").count() == 1
