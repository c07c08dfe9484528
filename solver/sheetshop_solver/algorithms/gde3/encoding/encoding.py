"""Between schedules and genes."""

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from sheetshop_solver.algorithms.gde3.encoding.arrays import Arrays
from sheetshop_solver.algorithms.gde3.encoding.hint import Hint
from sheetshop_solver.algorithms.gde3.encoding.match import Match
from sheetshop_solver.algorithms.gde3.encoding.nesters import nesters_for
from sheetshop_solver.algorithms.gde3.encoding.outlays import UNITS_PER_COIN, totals_of
from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.kernels.decoder import decode
from sheetshop_solver.kernels.moves.holds import keep_hinted_times
from sheetshop_solver.kernels.runtime.jit import Records
from sheetshop_solver.kernels.state.data import NONE, Data
from sheetshop_solver.kernels.state.draft import ENERGY, TOTALS, VIOLATION, Draft
from sheetshop_solver.kernels.state.genes import ALONE, SHARED, Genes, gene_count
from sheetshop_solver.kernels.timing.charges import machine_cost
from sheetshop_solver.model.options import Options
from sheetshop_solver.model.schedule import Metrics, Schedule, Sheet, Task
from sheetshop_solver.schedules.metrics import measured
from sheetshop_solver.schedules.sheets import SheetNames, first_new_number, new_sheet

JUST_BEFORE = 1e-5  # of a turn


class Encoding:
    """`starts` are the schedules that the search will start from; the first is the baseline."""

    def __init__(
        self, instance: Instance, options: Options, starts: Sequence[Schedule], sound_sheets: Mapping[str, Sheet] = {}
    ) -> None:
        self._instance, self._options, self._arrays = instance, options, Arrays(instance, options, starts)
        self._hint = Hint(instance, self._arrays, options.hint, sound_sheets) if options.hint else None
        self.data, self.data_without_hint = (self._hint or self._arrays).data, self._arrays.data
        legal = [*(sheet for start in starts for sheet in start.sheets), *sound_sheets.values()]
        self.nesters = nesters_for(self.data, instance, self._arrays.jobs, legal)
        self.jobs, self._names = (
            self._arrays.jobs,
            SheetNames(
                instance, max(starts[0].next_sheet_number, first_new_number(options.hint)) if options.hint else None
            ),
        )
        # What `metrics_of` needs of the jobs that the kernels count, and then of those that facts have completed.
        jobs, done = self._arrays.jobs, self._arrays.done
        self._counted = np.array([job.id not in done for job in jobs], bool)
        self._last_facts = np.array(
            [self._arrays.last_fact(job) for job in jobs] if done or instance.fixed_tasks else 0
        )
        jobs = [job for job in jobs if job.id not in done] + [instance.jobs[name] for name in done]
        self._done = np.array(list(done.values()), np.int64) - instance.start
        self._dues = np.array([math.nan if job.due_time is None else job.due_time - instance.start for job in jobs])
        self._facts_end = (
            max([instance.start, *(task.end_time for task in instance.fixed_tasks.values())]) - instance.start
        )
        self._weights = np.array([job.weight for job in jobs])
        self._type_areas = np.array([kind.area_mm2 for kind in instance.types.values()])
        self._fixed_area = math.fsum(
            instance.types[sheet.sheet_type_id].area_mm2 for sheet in instance.fixed_sheets.values()
        )
        families, price = self._arrays.families if instance.prices.are_given else (), instance.prices.of_sheet
        self._prices = np.array([price(kind, family.lots[0].job) for family in families for kind in family.types])
        self._fixed_price = math.fsum(
            price(instance.types[one.sheet_type_id], instance.lots_on(one)[0][0])
            for one in instance.fixed_sheets.values()
        )

    def genes_of(self, schedule: Schedule, newcomers_last: bool = False) -> Genes:
        """Genes for the same sheets and machine orders. What the schedule lacks comes in time, or else last."""
        data, arrays, rules = self.data, self._arrays, self.data.rules[0]
        match, count = Match(self._instance, arrays.lots, schedule), len(data.operations)
        tasks = sorted(schedule.tasks, key=lambda task: (task.start_time, task.end_time))
        turns, starts = {id(task): turn for turn, task in enumerate(tasks)}, [task.start_time for task in tasks]
        found = [match.task(lot, job.id, position) for lot, job, position in arrays.origins]
        genes, centers = np.zeros(gene_count(data)), data.centers[data.operations["center"]]
        genes[:count] = [turns[id(task)] + 1 if task else 0 for task in found]
        machines = np.array([arrays.machines.machine_numbers[task.machine_id] if task else NONE for task in found])
        for index in np.flatnonzero(machines == NONE).tolist():
            times = data.times[index]
            wanted = self._instance.start + max(
                times["release"], times["latest_end"] - times["tail"] - 2 * rules["typical_duration"]
            )
            genes[index] = (len(tasks) if newcomers_last else bisect_left(starts, wanted)) + (index + 1) / (count + 1)
            machines[index] = centers["first_machine"][index]
        if schedule is self._options.hint:
            self._put_new_work_first(genes, np.array([task is None for task in found]))
        genes[:count] /= len(tasks) + 1
        genes[count : 2 * count] = (machines - centers["first_machine"] + 0.5) / (
            centers["end_machine"] - centers["first_machine"]
        )
        self._write_lot_genes(match, genes)
        genes[rules["first_unit_gene"] : rules["first_hold_gene"]] = arrays.works.genes_of(
            found, schedule is self._options.hint
        )
        if rules["waits"] and schedule is self._options.hint:
            holds = np.array([task.start_time - self._instance.start if task else 0 for task in found])
            genes[rules["first_hold_gene"] :] = np.clip(holds / rules["longest_hold"], 0, 1)
        return genes

    def _put_new_work_first(self, genes: Genes, is_new: NDArray[np.bool_]) -> None:
        """Before any work of the hint that waits for it. Or that work would be dragged out of its order."""
        data = self.data
        for number in np.flatnonzero(data.jobs["is_new"])[::-1]:
            job, lot = data.jobs[number], data.jobs[number]["first_lot"]
            turn = genes[data.dependents[job["first_dependent"] : job["end_dependent"]]].min(initial=np.inf)
            routes = [range(job["first_operation"], job["end_operation"])]
            while lot != NONE:
                routes.append(range(data.lots["first_operation"][lot], data.lots["end_operation"][lot]))
                lot = data.lots["next_of_job"][lot]
            for place, route in enumerate(routes):
                limit = turn - place * JUST_BEFORE  # lots with equal turns would share a sheet
                for index in reversed(route):
                    limit = genes[index] = (
                        min(genes[index], limit - JUST_BEFORE * len(routes)) if is_new[index] else genes[index]
                    )
                turn = turn if place else limit

    def _write_lot_genes(self, match: Match, genes: Genes) -> None:
        rules, lots, first = self.data.rules[0], self._arrays.lots, 2 * len(self.data.operations)
        sharing = Counter(share[0].id for share in match.shares if share)
        alone = [share is None or sharing[share[0].id] == 1 for share in match.shares]
        genes[first : first + len(lots)] = np.where(alone, ALONE, SHARED)
        if rules["divides"]:
            shares, left = [], dict(match.without_sheet)
            for share, lot, job in zip(match.shares, lots, self.data.lots["job"], strict=True):
                most = max(lot.quantity, self.data.parts["most_per_sheet"][job])
                quantity = share[1] if share else min(left[lot.job.id], most)
                left[lot.job.id] -= 0 if share else quantity
                shares.append(quantity / lot.job.quantity)
            genes[rules["first_quantity_gene"] : rules["first_type_gene"]] = np.clip(shares, 0, 1)
        if rules["typed"]:
            choices = [
                {kind.id: (place + 0.5) / len(family.types) for place, kind in enumerate(family.types)}
                for family in self._arrays.families
            ]
            genes[rules["first_type_gene"] : rules["first_unit_gene"]] = [
                choices[family].get(share[0].sheet_type_id, 0) if share else 0
                for share, family in zip(match.shares, self.data.lots["family"], strict=True)
            ]

    def schedule_of(self, genes: Genes, data: Data | None = None) -> Schedule:
        """`data` may have other due times, which then decide how long a task can keep its time in the hint."""
        data, instance = data or self.data, self._instance
        if self._hint:  # holds are not for a plain draft
            data = data._replace(rules=data.rules.copy())
            data.rules["plain"] = False
        draft = self.nesters.draft_for_result(data)
        decode(data, draft, genes)
        if self._hint:
            guarded = np.isin(np.arange(TOTALS), [VIOLATION, *totals_of(self._options.objectives)])
            keep_hinted_times(data, draft, guarded)
        order = draft.order[: draft.state["task_count"][0]]
        on_sheet = data.operations["on_sheet"][order]
        sheets = self._sheets(
            draft, data.operations["owner"][order[on_sheet & data.operations["leads"][order]]].tolist()
        )
        tasks = [task for task in instance.problem.fixed.tasks if task.start_time < instance.start]
        classes, names = dict(instance.first_classes), self._arrays.machines.machine_ids
        records, units = draft.tasks[order], draft.roster.duties["unit"].tolist()
        starts = draft.keys[order].astype(np.int64) + instance.start  # as tidying has left them
        columns = (order, records["machine"], starts, records["end"] + instance.start)
        for index, number, start, end in zip(*(column.tolist() for column in columns), strict=True):
            (lot, job, position), machine = self._arrays.origins[index], names[number]
            step = instance.routes[job.id][position]
            sheet_id, job_id = ("", job.id) if lot is None else (sheets[lot].id, "")
            setup_class = step.setup_class
            setup = instance.setup(step.center_id, classes[machine], setup_class)
            if instance.has_own_setups:
                setup += step.own_setup if lot is None else instance.own_setup(instance.lots_on(sheets[lot]), position)
            start = instance.hours[machine].opening(start) if end > start else start
            classes[machine] = setup_class or classes[machine]
            pin = instance.fixed_tasks.get((sheet_id, job_id, position))
            task = pin or Task(machine, sheet_id, job_id, position, start, end, setup, setup_class)
            if step.listed_needs and not task.resource_ids:
                task = replace(task, resource_ids=self._arrays.works.resource_ids(index, units))
            tasks.append(task)
        return measured(instance, [*instance.fixed_sheets.values(), *sheets.values()], tasks)

    def _sheets(self, draft: Draft, opened: list[int]) -> dict[int, Sheet]:
        """By the kernels' number. One that equals a sheet of the hint is that sheet, with its id and its layout."""
        instance, lots, types = self._instance, self._arrays.lots, list(self._instance.types.values())
        members: dict[int, list[int]] = defaultdict(list)
        for lot, (sheet, quantity) in enumerate(draft.lots[["sheet", "quantity"]].tolist()):
            if quantity:
                members[sheet].append(lot)
        name_for, sheets = self._names.for_schedule(), {}
        for sheet in opened:
            if lots[sheet].fixed_sheet_id:
                sheets[sheet] = instance.fixed_sheets[lots[sheet].fixed_sheet_id]
                continue
            if self._hint and (hinted := draft.sheets["hinted"][sheet]) != NONE:
                sheets[sheet] = self._hint.sheets[hinted]
                continue
            parts = Counter[str]()
            for lot in members[sheet]:
                parts[lots[lot].job.id] += int(draft.lots["quantity"][lot])
            kind = types[self.data.sheet_types["index"][draft.sheets["type"][sheet]]]
            content = [(instance.jobs[job], count) for job, count in parts.items()]
            sheets[sheet] = new_sheet(instance, name_for((kind.id, frozenset(parts.items()))), content, kind)
        return sheets

    def completions_of(self, draft: Draft) -> Records:
        """Of a draft that has just been decoded, by job."""
        data, ends, live = self.data, draft.tasks["end"], draft.lots["quantity"] > 0
        has_operations = data.jobs["first_operation"] < data.jobs["end_operation"]
        completions = np.where(has_operations, ends[data.jobs["end_operation"] - 1], self._last_facts)
        last_tasks = data.lots["end_operation"][draft.lots["sheet"][live]] - 1
        np.maximum.at(completions, data.lots["job"][live], ends[last_tasks])
        return completions

    def metrics_of(self, draft: Draft, completions: Records) -> Metrics:
        data = self.data
        lateness = np.nan_to_num(np.concatenate([completions[self._counted], self._done]) - self._dues)
        kinds = data.sheet_types["index"][draft.sheets["type"][draft.sheets["type"] != NONE]]
        area = math.fsum(self._type_areas[kinds]) + self._fixed_area
        idle = 0.0 if data.rules["counts_energy"][0] else draft.state["idle_energy"][0]
        return Metrics(
            sheet_count=len(kinds) + len(self._instance.fixed_sheets),
            waste_area_m2=max(0.0, area - self._instance.parts_area) / 1e6,
            weighted_tardiness_seconds=math.fsum(self._weights * np.maximum(lateness, 0)),
            late_job_count=int((lateness > 0).sum()),
            makespan_seconds=int(max(self._facts_end, draft.tasks["end"][: len(data.operations)].max())),
            weighted_earliness_seconds=math.fsum(self._weights * np.maximum(-lateness, 0)),
            energy_kwh=max(0.0, float(draft.totals[ENERGY] + idle)) / 3600,
            cost=self._cost_of(draft) if self._instance.prices.are_given else 0.0,
        )

    def _cost_of(self, draft: Draft) -> float:
        sheets = math.fsum(self._prices[draft.sheets["type"][draft.sheets["type"] != NONE]]) + self._fixed_price
        return sheets + (machine_cost(self.data, draft) / UNITS_PER_COIN if self._instance.prices.rates else 0.0)
