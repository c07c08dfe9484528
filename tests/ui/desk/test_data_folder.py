"""What the page keeps on disk."""

import os
from datetime import datetime, timedelta

from hypothesis import given, settings
from hypothesis import strategies as st

from sheetshop_ui.desk.data_folder import DAYS_KEPT, DataFolder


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
