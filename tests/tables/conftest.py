import pytest

from tests.tables.files import Importer


@pytest.fixture
def importer(tmp_path):
    return Importer(tmp_path)
