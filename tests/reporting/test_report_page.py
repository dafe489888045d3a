"""The whole page, with its pictures, for a model whose names look like code."""

import csv
import re
import shutil

import pytest

from tests.reporting.reports import AWKWARD_MODEL, AWKWARD_NAMES, Page, run

PHONE = {"width": 375, "height": 667}
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    path = tmp_path_factory.mktemp("awkward") / "model.yaml"
    path.write_text(AWKWARD_MODEL)
    return path


@pytest.fixture(scope="module")
def report(model):
    path = model.with_suffix(".html")
    assert run(f"run '{model}' --histories 500 --seed 1 --report '{path}'") == 0
    return path


@pytest.mark.parametrize("part", ["tbody", "plots", "diagram scroll", "losses", "weak-points"])
def test_names_stay_text_in_every_part(report, part):
    text = Page(report)[part]
    assert [name for name in AWKWARD_NAMES if name in text] == AWKWARD_NAMES


def test_the_page_has_no_script_and_refers_only_to_itself(report):
    tags = Page(report).tags
    assert not {"script", "img", "iframe", "object", "a"} & {tag for tag, _ in tags}
    ids = [attrs["id"] for _, attrs in tags if "id" in attrs]
    assert len(ids) == len(set(ids))
    targets = {attrs["href"] for _, attrs in tags if "href" in attrs} - {"data:,"}
    targets |= set(re.findall(r"url\((.*?)\)", report.read_text(encoding="utf-8")))
    assert targets
    assert targets <= {f"#{name}" for name in ids}


def test_a_browser_shows_it_offline_on_a_phone(report):
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    complaints, requests = [], []
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        page = browser.new_page(viewport=PHONE)
        for event in ("console", "pageerror", "dialog"):
            page.on(event, lambda complaint: complaints.append(str(complaint)))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(report.as_uri())
        assert page.title() == "</title><script>alert(1)</script>"
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
        main_loss = page.locator("#main-loss").bounding_box()
        assert main_loss["y"] + main_loss["height"] < PHONE["height"]
        assert not re.search(r"--[a-z]|[a-z]_[a-z]", page.inner_text("body"))
        widths = [svg.bounding_box()["width"] for svg in page.locator(".plots svg").all()]
        assert len(widths) == 3
        assert min(widths) > 300
    assert (complaints, requests) == ([], [report.as_uri()])


@pytest.mark.parametrize(
    "command",
    ["run --histories 500 --seed 1", "cuts", "importance", "timeline --mission 3000 --seed 1"],
)
def test_names_stay_text_in_the_terminal_and_in_a_spreadsheet(model, command, capsys, tmp_path):
    assert run(f"{command} '{model}' -o '{tmp_path}/out.csv'") == 0
    printed = capsys.readouterr().out
    # A run lists five components.
    assert sum(name in printed for name in AWKWARD_NAMES) >= (5 if "run" in command else 6)
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        cells = {cell for row in csv.reader(file) for cell in row}
    assert {"'=SUM(A1)", "<script>", "$x$", "[red]"} <= cells
    assert not [cell for cell in cells if cell.startswith(("=", "@", "+"))]
