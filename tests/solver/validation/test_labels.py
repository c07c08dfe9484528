import pytest

from sheetshop_solver import Options, solve, validate
from sheetshop_solver.model import limits
from tests.shops import as_json, center, job, model, operation, shop


def labelled(labels, count=1):
    return model(shop([center("mill")], [job(f"J{n}", operation("mill", 5), labels=labels) for n in range(count)]))


def test_labels_come_back_even_on_a_job_that_is_finished():
    jobs = [job("A", operation("mill", 5), labels={"Kunde": "=Müller"})]
    jobs += [job("B", operation("mill", 5, doneQuantity=1), labels={"Note": ""}), job("C", operation("mill"))]
    result = as_json(solve(model(shop([center("mill")], jobs)), Options(max_generations=1)))
    for schedule in (*result["schedules"], result["baseline"]):
        assert [one.get("labels") for one in schedule["jobs"]] == [{"Kunde": "=Müller"}, {"Note": ""}, None]


@pytest.mark.parametrize(
    ("labels", "description"),
    [
        ({"": "x"}, 'jobs[0].labels[""] (J0): needs a name of 1 to 200 characters'),
        ({"Note": "x" * 1001}, 'jobs[0].labels["Note"] (J0): is longer than 1,000 characters'),
        ({str(n): "" for n in range(65)}, "jobs[0].labels (J0): 65 labels are more than the limit of 64"),
    ],
)
def test_labels_past_a_limit_are_refused(labels, description):
    assert [fault.description for fault in validate(labelled(labels)).errors] == [description]


def test_labels_are_limited_in_all():
    most = {f"{n:0200}": "x" * limits.LABEL_LENGTH for n in range(limits.LABELS)}
    assert not validate(labelled(most)).errors
    assert "characters in labels" in validate(labelled(most, 209)).errors[0].description
