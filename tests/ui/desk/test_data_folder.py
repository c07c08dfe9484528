"""What the page keeps on disk."""

import os
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta

from hypothesis import given, settings
from hypothesis import strategies as st

from sheetshop_ui.desk.data_folder import DAYS_KEPT, DataFolder
from sheetshop_ui.plans.entries import Due


@settings(max_examples=20)
@given(st.text() | st.sampled_from(["..", "../../runs.db", "C:\\jobs.csv", "é" * 300 + ".csv"]))
def test_an_upload_stays_in_its_own_folder_whatever_its_name(tmp_path, name):
    folder = DataFolder(tmp_path)
    path = folder.upload(key := folder.keep_upload(name, b"jobs"))
    assert (path.resolve().parent, path.read_bytes()) == (tmp_path.resolve() / "uploads" / key, b"jobs")
    assert folder.upload(name) is None


def test_only_what_has_not_been_used_for_long_is_pruned(tmp_path):
    folder, long_ago = DataFolder(tmp_path), (datetime.now() - timedelta(days=DAYS_KEPT + 2)).timestamp()
    old, used = folder.keep_upload("old.csv", b""), folder.keep_upload("shop.yaml", b"")
    folder.keep_note("about", "old", {"name": "old.csv"})
    for path in tmp_path.glob("*/*"):
        os.utime(path, (long_ago, long_ago))
    folder.upload(used)
    folder.keep_note("about", "new", {"name": "new.csv"})
    folder.prune()
    assert (folder.upload(old), folder.note("about", "old")) == (None, {})
    assert (folder.upload(used).name, folder.note("about", "new")) == ("shop.yaml", {"name": "new.csv"})


def test_entries_that_two_desks_make_at_once_are_all_kept(tmp_path):
    def enter(desk):
        journal = DataFolder(tmp_path).shop_journal("main")
        for number in range(40):
            journal.add(Due(desk, number))

    with ThreadPoolExecutor(2) as threads:
        list(threads.map(enter, "AB"))
    entries = DataFolder(tmp_path).shop_journal("main").entries().values()
    for desk in "AB":
        assert [entry.due for entry in entries if entry.job == desk] == list(range(40))


def test_a_shop_file_that_is_replaced_stays_among_the_earlier_files_with_its_edits(tmp_path):
    folder = DataFolder(tmp_path)
    folder.keep_shop(folder.upload(folder.keep_upload("shop.yaml", b"old")))
    folder.shop_file().write_bytes(b"edited")
    folder.keep_shop(folder.upload(folder.keep_upload("shop.yaml", b"new")))
    assert folder.shop_file().read_bytes() == b"new"
    assert {path.read_bytes() for path in folder.uploads().values()} == {b"old", b"edited", b"new"}
