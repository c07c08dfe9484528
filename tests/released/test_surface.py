from pathlib import Path

from tests.released.public_surface import offered


def test_nothing_that_was_released_has_gone():
    released = set(Path(__file__).with_name("surface.txt").read_text().splitlines())
    assert released
    assert sorted(released - offered()) == []
