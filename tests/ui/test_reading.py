"""A planner corrects how a table is read, in real Chromium, and the next export is read that way."""

from playwright.sync_api import expect

from sheetshop_tables import read_table, shop_template
from tests.ui.desks import Desk, upload

HEADER = "Order,Material,Thickness,Length,Width,Ilość,Laser (min),Fold time,<i>Kunde</i>\n"


def test_a_correction_is_chosen_from_lists_and_remembered(page, server, tmp_path):
    (shop := tmp_path / "shop.yaml").write_text(shop_template())
    (first := tmp_path / "monday.csv").write_text(f"{HEADER}A,S355,4,400,250,6,9,2,Acme\nB,S355,4,300,300,4,8,1,Bolt")
    (second := tmp_path / "tuesday.csv").write_text(f"{HEADER}C,S355,4,400,250,7,9,3,Acme")
    reading, start = page.get_by_test_id("reading"), page.get_by_role("button", name="Start planning")
    with Desk(tmp_path / "data", "--server", server.address, "--shop", shop) as desk:
        upload(page, desk, first)
        expect(page.get_by_text("looks like the quantity")).to_be_visible()
        expect(reading).to_contain_text("I · <i>Kunde</i>")
        expect(reading.get_by_label("Meaning of Length")).to_have_value("Length")
        reading.get_by_label("Meaning of Ilość").select_option("Quantity")
        expect(page.get_by_text("looks like the quantity")).to_be_hidden()
        reading.get_by_label("Meaning of Fold time").select_option("bending time")
        expect(start).to_be_visible()
        reading.get_by_label("Unit of Fold time").select_option("h")
        expect(reading.get_by_label("Unit of Fold time").locator("[selected]")).to_have_text("h")

        upload(page, desk, second)
        expect(reading).to_contain_text("tuesday.csv")
        expect(start).to_be_visible()
    (job,) = read_table(second, shop).problem.jobs
    assert (job.quantity, job.operations[1].work_center_id, job.operations[1].duration.seconds) == (
        7,
        "bending",
        10_800,
    )
