import sys

from sheetshop_solver.evolution.deferring import deferred


def test_a_deferred_module_is_imported_when_its_function_is_called(tmp_path, monkeypatch):
    (tmp_path / "seldom_used.py").write_text("def double(number): return 2 * number")
    monkeypatch.syspath_prepend(tmp_path)
    with deferred("seldom_used"):
        from seldom_used import double
    assert "seldom_used" not in sys.modules
    assert double(number=4) == 8
    with deferred("seldom_used"):
        assert sys.modules["seldom_used"].__file__ == str(tmp_path / "seldom_used.py")
