from itertools import product

import pytest

from sheetshop_solver import Options
from sheetshop_solver.algorithms.edd.simulation import edd_schedule
from sheetshop_solver.algorithms.gde3.encoding.encoding import Encoding
from sheetshop_solver.algorithms.gde3.heat import _mean_changeover
from sheetshop_solver.instance.instance import Instance
from tests.shops import center, job, model, operation, shop


def test_the_mean_changeover_is_that_over_all_pairs_of_listed_and_unlisted_classes():
    listed = [{"fromClass": "a", "toClass": "b", "duration": "70s"}]
    brake, classes = center("brake", changeovers=listed, defaultChangeoverDuration="30s"), "aabcdd"
    jobs = [job(f"J{n}", operation("brake", 9, setupClass=name), operation("weld")) for n, name in enumerate(classes)]
    instance = Instance(model(shop([brake, center("weld")], jobs)))
    pairs = [instance.setup("brake", *pair) for pair in product(classes, repeat=2)]
    data = Encoding(instance, Options(), [edd_schedule(instance)]).data
    assert _mean_changeover(data) == pytest.approx(sum(pairs) / len(pairs) / 2)  # half the operations have none
