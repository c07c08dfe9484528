import json

import pytest


@pytest.fixture
def write(tmp_path):
    def write_file(value):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.json"
        path.write_text(json.dumps(value))
        return path

    return write_file
