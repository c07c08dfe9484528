"""The hint as the kernels' arrays: which sheets can stay as they are, and each task's turn."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from sheetshop_solver.algorithms.gde3.encoding.arrays import Arrays
from sheetshop_solver.algorithms.gde3.encoding.match import Match
from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.kernels.state.data import NEVER, NONE, Data
from sheetshop_solver.kernels.state.steel import HINTED_SHEET
from sheetshop_solver.model.schedule import Schedule, Sheet
from sheetshop_solver.schedules.metrics import last_ends
from sheetshop_solver.schedules.sheets import with_reusable


class Hint:
    """`sound` are those of the hint's sheets that are still legal, by id."""

    def __init__(self, instance: Instance, arrays: Arrays, hint: Schedule, sound: Mapping[str, Sheet]) -> None:
        self._instance, self._arrays, self._match = instance, arrays, Match(instance, arrays.lots, hint)
        data = arrays.data
        self.sheets: list[Sheet] = []  # by the kernels' number
        self._write_turns(data, hint)
        hinted_sheets = np.array(self._sheet_rows(data, sound), HINTED_SHEET)
        self.data = data._replace(rules=data.rules.copy(), jobs=(jobs := data.jobs.copy()), hinted_sheets=hinted_sheets)
        ends = last_ends(hint)
        jobs["hinted_end"] = [ends[job.id] - instance.start if job.id in ends else NEVER for job in arrays.jobs]
        facts = [arrays.last_fact(job) for job in arrays.jobs]
        jobs["floor"] = np.maximum(facts, np.minimum(jobs["floor"], jobs["hinted_end"]))
        self.data.rules["hinted"] = True

    def _write_turns(self, data: Data, hint: Schedule) -> None:
        numbers, start = self._arrays.machines.machine_numbers, self._instance.start
        counts = Counter(task.machine_id for task in hint.tasks)
        sizes = np.array([counts[name] + 2 for name in numbers])
        data.machines["last_turn"], data.machines["first_turn"] = sizes.cumsum() - 1, sizes.cumsum() - sizes
        latest, turns = dict(zip(numbers, data.machines["first_turn"].tolist(), strict=True)), {}
        for task in hint.tasks:
            if task.machine_id in latest:
                turns[id(task)] = latest[task.machine_id] = latest[task.machine_id] + 1
        tasks = [self._match.task(lot, job.id, position) for lot, job, position in self._arrays.origins]
        data.times[["hinted_start", "hinted_machine", "hinted_turn"]] = [
            (task.start_time - start, numbers[task.machine_id], turns[id(task)]) if task else (0, NONE, NONE)
            for task in tasks
        ] or (0, NONE, NONE)
        data.needs["hinted"] = self._arrays.works.hinted_resources(tasks)
        new = {
            job.id for (lot, job, _), task in zip(self._arrays.origins, tasks, strict=True) if not task and lot is None
        }
        new.update(name for name, parts in self._match.without_sheet.items() if parts)
        data.jobs["is_new"] = [job.id in new for job in self._arrays.jobs]

    def _sheet_rows(self, data: Data, sound: Mapping[str, Sheet]) -> list[tuple[int, int, int]]:
        together, rows, shares = defaultdict(list), list[tuple[int, int, int]](), self._match.shares
        for number, share in enumerate(shares):
            if share:
                together[int(data.lots["family"][number]), share[0].id].append((number, share[1]))
        lost = set()
        for (family, name), members in together.items():
            lots, types = [lot for lot, _ in members], [kind.id for kind in self._arrays.families[family].types]
            data.lots["hinted_mate"][lots] = lots[1:] + lots[:1]
            parts = Counter[str]()
            for lot, quantity in members:
                parts[self._arrays.lots[lot].job.id] += quantity
            sheet = sound.get(name)
            if not sheet or parts != {part.job_id: part.quantity for part in sheet.parts}:
                lost.update(lots)
                continue
            kind = data.families["first_type"][family] + types.index(sheet.sheet_type_id) if types else NONE
            data.lots["hinted_sheet"][lots], data.lots["hinted_quantity"][lots] = len(rows), [n for _, n in members]
            rows.append((kind, lots[0], len(lots)))
            self.sheets.append(with_reusable(self._instance, replace(sheet, reusable=None)) if types else sheet)
        data.jobs["is_new"][data.lots["job"][sorted(lost)]] = True
        return rows
