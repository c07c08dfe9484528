from sheetshop.v1.schedule_pb2 import Schedule
from sheetshop_client.common import add_page
from sheetshop_service.convert.schedule_pages import PAGE_BYTES, schedule_pages


def test_no_page_is_too_large_even_if_one_sheet_is():
    names = [f"{number}" + "𝐀" * 190 for number in range(9000)]  # noqa: RUF001
    large = {"id": "S2", "sheet_type_id": "plate", "parts": [{"job_id": name, "quantity": 1} for name in names]}
    whole = Schedule(
        id="1",
        metrics={"sheet_count": 3},
        sheets=[{"id": "S1"}, large, {"id": "S3"}],
        tasks=[{"job_id": name} for name in names],
        jobs=[{"job_id": "last"}],
        bottleneck_work_center_id="brake",
        movement={"moved_operation_count": 2},
    )
    pages, joined = schedule_pages(whole), Schedule()
    assert max(page.ByteSize() for page in pages) <= PAGE_BYTES
    assert {(page.id, page.metrics.sheet_count) for page in pages} == {("1", 3)}
    for page in pages:
        add_page(joined, page)
    assert joined == whole
