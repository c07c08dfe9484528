"""Whichever library is installed, a seed leads to the populations that it led to in release 0.1.0.

scripts/check_install.sh also runs this file on Python 3.13, outside the checkout, so it imports nothing from tests/.
"""

import hashlib
import itertools

import numpy as np
import pytest

from sheetshop_solver.evolution import Gde3, LargeGde3, hypervolume

RELEASED = {
    "DE/rand/1/bin": "3cef758700cc",
    "DE/rand/1/exp": "6597594e0308",
    "DE/rand/2/bin": "c91897132742",
    "DE/ranked/1/bin": "904f72d830e7",
    "DE/best/1/bin": "1c8495744466",
    "DE/current-to-best/1/bin": "65992cfc4c60",
    "DE/current-to-rand/1/bin": "931ddaa5a250",
}


@pytest.fixture(autouse=True)
def _stable_sorting(monkeypatch):
    """numpy's default sort orders ties by the processor's vector instructions, and the digests must not."""
    argsort = np.argsort
    monkeypatch.setattr(np, "argsort", lambda values, axis=-1, kind=None: argsort(values, axis, "stable"))


def scores(random, size, objectives):
    """With many ties, and a third infeasible."""
    points, violations = random.randint(5, size=(size, objectives)), random.randint(-3, 3, size).clip(0)
    return points.astype(float), violations.astype(float)


def history(variant, seed=1):
    random, digest = np.random.RandomState(0), hashlib.sha256()
    for size, objectives in itertools.product((6, 20), (1, 2, 3)):
        gde3 = Gde3(random.random((size, 9)), variant=variant, seed=seed, objectives=objectives)
        for generation in range(8):
            genes = gde3.ask(random.random(size).round(1), 2 * random.random(size))
            gde3.tell(genes, *scores(random, size, objectives), [(generation, place) for place in range(size)])
            digest.update(genes.tobytes() + repr((gde3.records, gde3.feasible_fraction)).encode())
    return digest.hexdigest()[:12]


def large_history():
    random, digest = np.random.RandomState(0), hashlib.sha256()
    gde3 = LargeGde3(random.random((100, 9)), crossover_rate=0.2, scale_factor=0.7, seed=1)
    for _ in range(8):
        gde3.tell(gde3.ask(), *scores(random, 100, 2))
        digest.update(gde3.genes.tobytes())
    return digest.hexdigest()[:12]


@pytest.mark.parametrize("variant", RELEASED)
def test_each_variant_takes_the_released_steps(variant):
    assert history(variant) == RELEASED[variant]


def test_gde3_on_matrices_takes_the_released_steps():
    assert large_history() == "5f7c20499a0e"


def test_the_seed_decides_and_the_callers_generator_is_left_alone():
    np.random.seed(5)
    assert history("DE/rand/1/bin", seed=2) != RELEASED["DE/rand/1/bin"]
    assert np.random.random() == np.random.RandomState(5).random()


def test_hypervolume_counts_overlaps_once_and_nothing_outside_the_box():
    # Two strips of 0.5 × 0.75 overlap in 0.5 × 0.5.
    assert hypervolume(np.array([[0.5, 0.25], [0.25, 0.5], [0.6, 0.6], [0.0, 1.5]])) == pytest.approx(0.5)
    assert hypervolume(np.full((1, 3), 0.5)) == pytest.approx(0.125)
