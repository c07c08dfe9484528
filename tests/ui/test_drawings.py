"""DXF drawings in real Chromium: dropped with the table, remembered, shown, nested and replaced."""

import io

import ezdxf
from playwright.sync_api import expect

from tests.shops import EXAMPLES
from tests.ui.desks import gantt, press, upload

FILES = EXAMPLES / "drawings"


def file(name, content):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": content}


def test_drawings_are_remembered_shown_nested_and_replaced(page, own_desk):
    upload(page, own_desk, *(FILES / name for name in ("jobs.csv", "shop.yaml", "arm.dxf", "cover.dxf", "flange.dxf")))
    expect(page.locator(".faults")).to_contain_text('no DXF file "gusset.dxf" in the page\'s drawings')
    page.get_by_label("Choose drawings").set_input_files(FILES / "gusset.dxf")
    expect(page.locator(".thumb")).to_have_count(4)
    press(page, "Start planning")
    page.get_by_role("tab", name="Sheets").click()
    cut = page.request.get(own_desk.address + page.get_by_role("link", name="DXF").first.get_attribute("href"))
    assert ezdxf.read(io.StringIO(cut.text())).modelspace().query('LWPOLYLINE[layer=="PARTS"]')
    press(page, "Release as revision 1")
    page.wait_for_url("**/today")
    gantt(page)

    dropped = [file("ARM.DXF", (FILES / "gusset.dxf").read_bytes()), file("<b>.dxf", b"no drawing")]
    page.get_by_label("Choose today's export").set_input_files(dropped)
    expect(page.locator(".differences")).to_contain_text("a new drawing")
    page.get_by_role("link", name="Drawings").click()
    expect(page.locator(".tile")).to_contain_text(["not a DXF file", "420 × 300 mm", "cover", "flange", "420 × 300 mm"])
    press(page, "Remove cover.dxf")
    expect(page.locator(".tile")).to_have_count(4)
