import pytest

from tests.tables.making import Desk


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)
