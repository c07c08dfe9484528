"""The papers as Chromium prints them, read back from the PDF and scanned."""

import random
import re
import shutil
from datetime import timedelta

import pypdfium2
import pytest
import zxingcpp
from playwright.sync_api import sync_playwright

from make_shop import START, make_problem
from sheetshop_papers import change_list, machine_lists, report, steel_list, travellers
from tests.papers.plans import NESTING, plan_of
from tests.servers import need
from tests.shops import center, job, operation, shop

POINTS = {"A4": (595, 842), "Letter": (612, 792)}


@pytest.fixture(scope="module")
def printed():
    need("chromium")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()

        def pdf(html, paper="A4"):
            page.set_content(html)
            return pypdfium2.PdfDocument(page.pdf(format=paper))

        yield pdf


@pytest.fixture(scope="module")
def plan():
    problem = make_problem(12, "mixed", "spread", 1, plant=True) | {"nesting": NESTING}
    for one in problem["jobs"]:
        one["labels"] = {"Customer": "Example Machine Works", "Description": "Bracket " * 30}
    return plan_of(problem, revision=7, released=START + timedelta(minutes=5))


@pytest.mark.parametrize("paper", POINTS)
@pytest.mark.parametrize("write", [report, machine_lists, travellers, change_list, steel_list])
def test_each_page_has_the_revision_the_time_and_its_number(printed, plan, write, paper):
    pages = printed(write(plan), paper)
    for number, page in enumerate(pages, 1):
        text, (wide, high) = page.get_textpage().get_text_range(), page.get_size()
        assert re.search(r"Revision 7, released Mon 4 Jan 2027 06:05 · plan [0-9A-F]{6} · times in Europe", text)
        assert f"Page {number} of {len(pages)}" in text
        assert sorted((wide, high)) == pytest.approx(POINTS[paper], abs=2)
        assert (wide < high) == (write in (travellers, change_list))
    if write is travellers:
        assert len(pages) == len(plan.jobs)


def test_a_printed_traveller_scans_as_its_jobs_id(printed):
    rng = random.Random(1)
    names = ["WO-00118", "1", "9912", "990", "a b/c.<&>", "W" * 30, "W" * 200, "Größe ñò", "注文-7", "a\tb"]
    names += ["".join(rng.choices("0123456789" * 3 + "Ab-/", k=rng.randint(2, 14))) for _ in range(15)]
    pages = printed(travellers(plan_of(shop([center("mill")], [job(name, operation("mill", 60)) for name in names]))))
    codes = [zxingcpp.read_barcodes(page.render(200 / 72, grayscale=True).to_pil()) for page in pages]
    assert [[code.text for code in found] for found in codes] == [[name] for name in names]
    assert codes[0][0].format == zxingcpp.BarcodeFormat.Code128
