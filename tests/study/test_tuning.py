from sheetshop_solver import Algorithm, StopReason
from sheetshop_study import Spread, Trace
from sheetshop_study.tuning import Score, Setting, Tuner, ranked
from tests.shops import model, stored


def test_from_the_studys_winner_the_second_grid_is_the_studys():
    grids = []

    def run_batch(_, runs):
        """Stands in for the runs, and makes 5D, 1 and 1 the best setting."""
        grids.append([(one.population_size / 55, one.crossover_rate, one.scale_factor) for _, one in runs])
        fronts = [[(1, abs(size - 5) + abs(rate - 1) + abs(factor - 1))] for size, rate, factor in grids[-1]]
        rest = {"seconds": 1, "stop_reason": StopReason.MAX_GENERATIONS, "fronts": [], "generations_to_feasible": 3}
        return [Trace(options=o, front=f, baseline=(2, 5), **rest) for (_, o), f in zip(runs, fronts, strict=True)]

    tuning = Tuner(model(stored("varied-10")), None, None, seeds=2, steps=5).run(run_batch)
    ranges = [[(min(values), max(values)) for values in zip(*grid, strict=True)] for grid in grids]
    assert ranges == [[(5, 30), (0, 1), (0, 2)], [(1, 5), (0.8, 1), (0.5, 1.5)]]
    assert [len(grid) for grid in grids] == [250, 250]
    options = tuning.options
    assert (options.population_size, options.crossover_rate, options.scale_factor) == (800, 1, 1)


def test_of_equal_hypervolumes_the_soonest_feasible_wins_and_then_the_usual_size():
    def score(size, volume, generations, runs=5):
        return Score(1, Setting(size, 1, 1), Spread(volume, 0, 5), Spread(generations, 0, runs), 1)

    scores = [score(5, 0.799, 6), score(4, 0.8, 6), score(3, 0.8, 9), score(2, 0.8, 2, runs=4), score(1, 0.7, 1)]
    assert ranked(scores[::-1], usual_size=5) == scores


def test_a_problem_that_the_study_refuses_tunes_the_main_search_on_the_jobs_due_first():
    problem = model(stored("mixed-80"))
    tuner = Tuner(problem, None, None, seeds=1, steps=2)
    assert (tuner.algorithm, tuner.faults) == (Algorithm.GDE3, [])
    assert [job.due_time for job in tuner.subset.jobs] == sorted(job.due_time for job in problem.jobs)[:40]
