"""Following a run."""

from datetime import timedelta
from types import SimpleNamespace

from sheetshop.v1.run_pb2 import Options, Run
from sheetshop_ui.desk.data_folder import DataFolder
from sheetshop_ui.desk.watch import Watch


def test_the_seconds_of_search_run_on_between_generations(tmp_path, monkeypatch):
    monkeypatch.setattr("sheetshop_ui.desk.watch.time", clock := SimpleNamespace(monotonic=lambda: 100))
    run = Run(options=Options(time_limit=timedelta(seconds=60)), progress={"sequence": 1, "elapsed": {"seconds": 5}})
    watch = Watch(run, DataFolder(tmp_path))
    for now, seconds in ((100, 5), (120, 25), (200, 60)):
        clock.monotonic = lambda now=now: now
        assert watch.seconds == seconds
