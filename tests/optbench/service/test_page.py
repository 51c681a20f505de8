"""The page, in headless Chromium."""

import json
import os
import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.server import Server
from tests.dask_cluster import dask_cluster
from tests.optbench.cli.test_cli import HARD
from tests.optbench.service.test_commands import CUTS

CHROMIUM = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
DROP = """([zone, name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    document.querySelector(zone).dispatchEvent(new DragEvent("drop", {dataTransfer}));
}"""

pytestmark = pytest.mark.skipif(not (CHROMIUM or os.environ.get("CI")), reason="needs Chromium")
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)


@pytest.fixture
def page(browser, server):
    page, errors, addresses = browser.new_page(), [], []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("request", lambda request: addresses.append(request.url))
    page.goto(server.url)
    expect(page.locator("#about")).not_to_be_empty()
    yield page
    page.close()
    assert not errors
    assert all(address.removeprefix("blob:").startswith(server.url) for address in addresses)


def choose(page, task, problem=None, **typed):
    page.get_by_role("radio", name=task, exact=True).check()
    if problem:
        page.get_by_label("Problem", exact=True).select_option(problem)
    for name, text in typed.items():
        page.get_by_label(name.replace("_", " "), exact=True).fill(text)


def run(page, headline, tone):
    page.locator("#run").click()
    expect(page.locator("#headline")).to_contain_text(headline)
    expect(page.locator("#headline")).to_have_class(tone)


def downloaded(page, name):
    with page.expect_download() as download:
        page.locator("#answer").get_by_role("button", name=name).first.click()
    return download.value.path().read_text()


def test_an_example_by_keyboard_then_its_job_in_the_list(page, server):
    page.get_by_label("Problem", exact=True).focus()
    while page.evaluate("document.activeElement.id") != "run":
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("#headline")).to_have_text("burning number: 3")
    expect(page.locator("#headline")).to_be_focused()
    expect(page.locator("img")).to_have_js_property("naturalWidth", 1080)

    for seed in range(100, 110):
        server.submit("solve", "burning", {"edges": [[1, 2]]}, seed=seed)
    page.get_by_role("link", name="optbench").click()
    page.set_viewport_size({"width": 360, "height": 500})
    expect(page.locator("#jobs")).not_to_contain_text("karate")
    page.get_by_role("button", name="Next").click()
    page.get_by_role("link", name="solve burning: karate").first.click()
    expect(page.locator("#headline")).to_have_text("burning number: 3")
    expect(page.locator("#headline")).to_be_in_viewport()

    page.get_by_label("Search jobs").fill("seed 107")
    expect(page.locator("#jobs li").last).to_contain_text("optimal burning number: 2")
    total = server.http.get("/v1/jobs").json()["total"]
    page.locator("#jobs li").last.get_by_role("button", name="Delete").click()
    with page.expect_response(re.compile("/record$")):
        page.get_by_role("button", name="Delete for good").click()
    assert server.http.get("/v1/jobs").json()["total"] == total - 1


def test_a_cut_list_from_its_file_to_its_table_and_its_verification(page):
    markup = "<img src=x onerror=alert(1)>"
    cuts = CUTS.decode().replace("shelf", markup)
    choose(page, "Solve", "bin-packing")
    page.evaluate(DROP, ["#instance-drop .drop", f"{markup}.csv", cuts])
    run(page, "Not accepted", "bad")
    page.get_by_role("button", name="Set capacity").click()
    page.keyboard.type("2.4m")
    run(page, "bins: 4", "good")
    expect(page.locator(".rows")).to_contain_text(f"4 x {markup}")
    assert page.locator("img[src=x]").count() == 0
    assert "offcut (mm)" in downloaded(page, "CSV")
    saved = json.loads(downloaded(page, "Download result"))

    page.get_by_role("button", name="Remove").click()
    page.evaluate(DROP, ["#instance-drop .drop", "copy.csv", cuts])
    run(page, "bins: 4", "good")
    expect(page.locator("#subject")).to_have_text("solve bin-packing: copy.csv")
    expect(page.locator("#detail")).to_contain_text(re.compile("not solved again.*capacity = 2.4m"))
    choose(page, "Solve", capacity="1m")
    run(page, "infeasible", "open")

    choose(page, "Verify")
    for text, headline, tone in [
        (json.dumps(saved | {"value": 1}), "refused", "bad"),
        (json.dumps(saved), "verified", "good"),
        (json.dumps(saved)[:99], "Not accepted", "bad"),
    ]:
        page.evaluate(DROP, ["#options .drop", "saved.json", text])
        run(page, headline, tone)
    expect(page.locator("#answer")).not_to_contain_text("verified")


def test_a_pasted_solution_against_a_claim_on_a_phone(page):
    page.set_viewport_size({"width": 360, "height": 700})
    page.get_by_label("Paste data").fill("1 2\n2 3\n3 4\n")
    choose(page, "Certify", a_solution_of_your_own="1, 2, 4", claim="ALG <= OPT")
    page.get_by_text("More options").click()
    choose(page, "Certify", seed="5")
    page.get_by_label("Example", exact=True).select_option("les-miserables")
    page.reload()
    expect(page.locator("#in-force")).to_contain_text("seed = 5")
    page.get_by_role("radio", name="pasted data").check()
    run(page, "pasted solution: violated; burning number: 2", "bad")
    expect(page.locator("#headline")).to_be_in_viewport()
    expect(page.locator(".gauge")).to_have_text("150%")

    for name in ("solution", "claim", "seed"):
        page.get_by_role("button", name=f"Clear {name}").click()
    page.get_by_label("random-two-radii", exact=True).check()
    run(page, "random-two-radii: holds", "good")
    expect(page.locator("#detail dl").first).not_to_contain_text("seed")
    page.get_by_text("The steps that ran").click()
    expect(page.locator(".steps")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360

    page.route("**/v1/jobs", lambda route: route.fulfill(status=502, body="<h1>Bad Gateway"))
    run(page, "The request failed", "bad")
    expect(page.locator("#trouble")).to_contain_text("502")


def test_the_other_tasks(page):
    choose(page, "Relax", "lp")
    run(page, "continuous LP", "good")
    expect(page.locator("#detail dl").first).not_to_contain_text("sense")
    choose(page, "Relax", "rmfc")
    page.get_by_label("Example", exact=True).select_option("grid")
    expect(page.get_by_label("model").locator("option")).to_have_text(["time-indexed"])
    choose(page, "Relax", "mpas")
    page.get_by_label("model").select_option("lower-bound")
    run(page, "lower-bound LP", "good")
    choose(page, "Hunt", "bin-packing", claim="ALG <= OPT")
    run(page, "next-fit: refuted", "bad")
    choose(page, "Prove", size="3")
    run(page, "proved up to size 3; worst ratio 3/2", "good")
    choose(page, "Series", "secretary", sizes="10:80:10")
    run(page, "limit about 0.26", "good")
    choose(page, "Reproduce")
    page.get_by_label("paper", exact=True).select_option("lp")
    run(page, "0 unexplained mismatches", "good")
    expect(page.locator(".figures tbody tr").first).to_contain_text("reference value")


def test_signing_in_then_a_double_click_and_a_cancel_on_a_cluster(browser, tmp_path):
    with (
        dask_cluster() as client,
        Server(
            tmp_path / "jobs", "--scheduler", client.scheduler.address, token="sesame"
        ) as server,
    ):
        page = browser.new_page()
        page.goto(server.url)
        page.get_by_label("needs a token").fill("sesam")
        page.keyboard.press("Enter")
        expect(page.get_by_text("That token was not accepted")).to_be_visible()
        page.get_by_label("needs a token").fill("sesame")
        page.keyboard.press("Enter")
        expect(page.locator("#about")).to_be_visible()

        page.evaluate(DROP, ["#instance-drop .drop", "grid.json", json.dumps(HARD)])
        page.locator("#run").dblclick()
        expect(page.locator(".bounds polyline")).to_have_count(2)
        run(page, "running: best", "open")
        (job,) = server.http.get("/v1/jobs").json()["jobs"]
        assert server.http.delete(f"/v1/jobs/{job['id']}/record").status_code == 409
        page.get_by_role("button", name="Cancel").click()
        expect(page.locator("#headline")).to_contain_text("cancelled; burning number: between")
        expect(page.locator("#headline")).to_have_class("open")
        assert json.loads(downloaded(page, "Download result"))["stopped"] == "interrupt"
        page.close()
