"""Between schedules and genes."""

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from sheetshop_solver.kernels.decoding import decode
from sheetshop_solver.kernels.genes import ALONE, SHARED, Genes, gene_count
from sheetshop_solver.kernels.holding import keep_hinted_times
from sheetshop_solver.kernels.plan import ENERGY, TOTALS, VIOLATION, Plan, new_plan
from sheetshop_solver.kernels.shop import NONE
from sheetshop_solver.measuring import measured
from sheetshop_solver.options import Options
from sheetshop_solver.plant import Plant
from sheetshop_solver.schedule import Metrics, Schedule, Sheet, Task
from sheetshop_solver.search.building import Builder
from sheetshop_solver.search.goals import TOTAL_OF
from sheetshop_solver.search.outline import Outline
from sheetshop_solver.sheets import new_sheet


class Encoding:
    """`starts` are the schedules that the search will start from; the first is the baseline."""

    def __init__(self, plant: Plant, options: Options, starts: Sequence[Schedule]) -> None:
        self._plant, self._options, self._built = plant, options, Builder(plant, options, starts)
        self.shop, self.shop_without_hint = self._built.shop, self._built.shop_without_hint
        # What `metrics_of` needs of the jobs that the kernels count, and then of those that facts have completed.
        jobs, done = self._built.jobs, self._built.done
        self._counted = np.array([job.id not in done for job in jobs], bool)
        self._last_facts = np.array([self._built.last_fact(job) for job in jobs] if done or plant.fixed_tasks else 0)
        jobs = [job for job in jobs if job.id not in done] + [plant.jobs[name] for name in done]
        self._done = np.array(list(done.values()), np.int64) - plant.start
        self._dues = np.array([math.nan if job.due_time is None else job.due_time - plant.start for job in jobs])
        self._weights = np.array([job.weight for job in jobs])
        self._type_areas = np.array([kind.area_mm2 for kind in plant.types.values()])
        self._fixed_area = math.fsum(plant.types[sheet.sheet_type_id].area_mm2 for sheet in plant.fixed_sheets.values())

    def genes_of(self, schedule: Schedule, newcomers_last: bool = False) -> Genes:
        """Genes for the same sheets and machine orders. What the schedule lacks comes in time, or else last."""
        shop, built, rules = self.shop, self._built, self.shop.rules[0]
        outline, count = Outline(self._plant, built.lots, schedule), len(shop.operations)
        tasks = sorted(schedule.tasks, key=lambda task: (task.start_time, task.end_time))
        turns, starts = {id(task): turn for turn, task in enumerate(tasks)}, [task.start_time for task in tasks]
        found = [outline.task(lot, job.id, position) for lot, job, position in built.origins]
        genes, centers = np.zeros(gene_count(shop)), shop.centers[shop.operations["center"]]
        genes[:count] = [turns[id(task)] + 1 if task else 0 for task in found]
        machines = np.array([built.resources.machine_numbers[task.machine_id] if task else NONE for task in found])
        for index in np.flatnonzero(machines == NONE).tolist():
            times = shop.times[index]
            wanted = self._plant.start + max(
                times["release"], times["latest_end"] - times["tail"] - 2 * rules["typical_duration"]
            )
            genes[index] = (len(tasks) if newcomers_last else bisect_left(starts, wanted)) + (index + 1) / (count + 1)
            machines[index] = centers["first_machine"][index]
        genes[:count] /= len(tasks) + 1
        genes[count : 2 * count] = (machines - centers["first_machine"] + 0.5) / (
            centers["end_machine"] - centers["first_machine"]
        )
        self._write_lot_genes(outline, genes)
        if rules["waits"] and schedule is self._options.hint:
            holds = np.array([task.start_time - self._plant.start if task else 0 for task in found])
            genes[rules["first_hold_gene"] :] = np.clip(holds / rules["longest_hold"], 0, 1)
        return genes

    def _write_lot_genes(self, outline: Outline, genes: Genes) -> None:
        rules, lots, first = self.shop.rules[0], self._built.lots, 2 * len(self.shop.operations)
        sharing = Counter(share[0].id for share in outline.shares if share)
        alone = [share is not None and sharing[share[0].id] == 1 for share in outline.shares]
        genes[first : first + len(lots)] = np.where(alone, ALONE, SHARED)
        if rules["divides"]:
            shares = [
                share[1] / lot.job.quantity if share else 0 for share, lot in zip(outline.shares, lots, strict=True)
            ]
            genes[rules["first_quantity_gene"] : rules["first_type_gene"]] = np.clip(shares, 0, 1)
        if rules["limited"]:
            choices = [
                {kind.id: (place + 0.5) / len(family.types) for place, kind in enumerate(family.types)}
                for family in self._built.families
            ]
            genes[rules["first_type_gene"] : rules["first_hold_gene"]] = [
                choices[family].get(share[0].sheet_type_id, 0) if share else 0
                for share, family in zip(outline.shares, self.shop.lots["family"], strict=True)
            ]

    def schedule_of(self, genes: Genes) -> Schedule:
        shop, plant, plan = self.shop, self._plant, new_plan(self.shop)
        decode(shop, plan, genes)
        if self._built.hint:
            guarded = np.isin(np.arange(TOTALS), [VIOLATION, *(TOTAL_OF[one] for one in self._options.objectives)])
            keep_hinted_times(shop, plan, guarded)
        order = plan.order[: plan.state["task_count"][0]]
        on_sheet = shop.operations["on_sheet"][order]
        sheets = self._sheets(
            plan, shop.operations["owner"][order[on_sheet & shop.operations["leads"][order]]].tolist()
        )
        tasks = [task for task in plant.problem.fixed.tasks if task.start_time < plant.start]
        classes, names = dict(plant.first_classes), self._built.resources.machine_ids
        records = plan.tasks[order]
        starts = plan.keys[order].astype(np.int64) + plant.start  # as tidying has left them
        columns = (order, records["machine"], starts, records["end"] + plant.start)
        for index, number, start, end in zip(*(column.tolist() for column in columns), strict=True):
            (lot, job, position), machine = self._built.origins[index], names[number]
            operation = job.operations[position]
            sheet_id, job_id = ("", job.id) if lot is None else (sheets[lot].id, "")
            setup_class = operation.setup_class if lot is None else job.material
            setup = plant.setup(operation.work_center_id, classes[machine], setup_class)
            start = plant.hours[machine].opening(start) if end > start else start
            classes[machine] = setup_class or classes[machine]
            pin = plant.fixed_tasks.get((sheet_id, job_id, position))
            tasks.append(pin or Task(machine, sheet_id, job_id, position, start, end, setup, setup_class))
        return measured(plant, [*plant.fixed_sheets.values(), *sheets.values()], tasks)

    def _sheets(self, plan: Plan, opened: list[int]) -> dict[int, Sheet]:
        """By the kernels' number. A sheet keeps the id that its first lot's sheet had in the hint."""
        plant, lots, hint = self._plant, self._built.lots, self._built.hint
        types = list(plant.types.values())
        members: dict[int, list[int]] = defaultdict(list)
        for lot, (sheet, quantity) in enumerate(plan.lots[["sheet", "quantity"]].tolist()):
            if quantity:
                members[sheet].append(lot)
        hinted = {sheet.id for sheet in self._options.hint.sheets if sheet.id} if self._options.hint else set()
        fresh, sheets = iter(plant.sheet_names(hinted)), {}
        for sheet in opened:
            if lots[sheet].fixed_sheet_id:
                sheets[sheet] = plant.fixed_sheets[lots[sheet].fixed_sheet_id]
                continue
            shares = (hint.shares[lot] for lot in members[sheet]) if hint else ()
            name = next((share[0].id for share in shares if share and share[0].id in hinted), None) or next(fresh)
            hinted.discard(name)
            parts = Counter[str]()
            for lot in members[sheet]:
                parts[lots[lot].job.id] += int(plan.lots["quantity"][lot])
            kind = types[self.shop.sheet_types["index"][plan.sheets["type"][sheet]]]
            sheets[sheet] = new_sheet(plant, name, [(plant.jobs[job], count) for job, count in parts.items()], kind)
        return sheets

    def metrics_of(self, plan: Plan) -> Metrics:
        """Of a plan that has just been decoded."""
        shop, ends, live = self.shop, plan.tasks["end"], plan.lots["quantity"] > 0
        has_operations = shop.jobs["first_operation"] < shop.jobs["end_operation"]
        completions = np.where(has_operations, ends[shop.jobs["end_operation"] - 1], self._last_facts)
        np.maximum.at(
            completions, shop.lots["job"][live], ends[shop.lots["end_operation"][plan.lots["sheet"][live]] - 1]
        )
        lateness = np.nan_to_num(np.concatenate([completions[self._counted], self._done]) - self._dues)
        kinds = shop.sheet_types["index"][plan.sheets["type"][plan.sheets["type"] != NONE]]
        area = math.fsum(self._type_areas[kinds]) + self._fixed_area
        idle = 0.0 if shop.rules["counts_energy"][0] else plan.state["idle_energy"][0]
        return Metrics(
            sheet_count=len(kinds) + len(self._plant.fixed_sheets),
            waste_area_m2=max(0.0, area - self._plant.parts_area) / 1e6,
            weighted_tardiness_seconds=math.fsum(self._weights * np.maximum(lateness, 0)),
            late_job_count=int((lateness > 0).sum()),
            makespan_seconds=int(ends.max()),
            weighted_earliness_seconds=math.fsum(self._weights * np.maximum(-lateness, 0)),
            energy_kwh=max(0.0, float(plan.totals[ENERGY] + idle)) / 3600,
        )
