"""A known problem, written as a table in a random language, units, order and layout, is read back the same."""

import random
from datetime import datetime, timedelta

import pytest

from sheetshop_tables.formats.grids import squashed
from sheetshop_tables.vocabulary.fields import NAMES
from sheetshop_tables.vocabulary.language_files import LANGUAGES, split
from tests.tables.files import as_csv, as_workbook

SIZES = {"mm": 1, "cm": 10, "m": 1000, "inch": 25.4, "s": 1, "min": 60, "h": 3600}
SIDES = ("thicknessMm", "partLengthMm", "partWidthMm")
CENTERS = ("laser", "bending", "welding")


def known_jobs(dice):
    """Sizes are whole eighths of an inch and times whole 36 s, so that every unit can say them exactly."""
    jobs = []
    for number in range(dice.randint(2, 6)):
        quantity = done = dice.randint(1, 40)
        route = [name for name in CENTERS if name == "laser" or dice.random() < 0.7]
        due = datetime(2027, dice.randint(1, 12), dice.randint(13, 28), dice.randint(1, 23), dice.choice([0, 30]))
        job = {"id": f"{number:05}", "material": dice.choice(["S355", "1.4301"]), "quantity": quantity}
        job |= {side: round(dice.randint(1, 300) * 3.175, 6) for side in SIDES}
        job |= {"dueTime": f"{due.isoformat()}Z"} | ({"splittable": True} if dice.random() < 0.5 else {})
        job["operations"] = [
            {
                "workCenterId": name,
                "duration": f"{36 * dice.randint(1, 25)}s",
                "doneQuantity": (done := dice.randint(0, done)),
            }
            for name in route
        ]
        jobs.append(job)
    return jobs


class Writer:
    def __init__(self, dice):
        self.dice, self.language = dice, LANGUAGES[dice.choice(list(LANGUAGES))]
        self.is_workbook, self.mark = dice.random() < 0.3, dice.choice(".,")
        self.date_form = dice.choice(["%Y-%m-%d %H:%M", "%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M %p", "%d {} %Y %H:%M"])

    def word(self, section, key, *others):
        return self.dice.choice(
            [*others, *split(self.language[section].get(key) or LANGUAGES["en"][section].get(key, ""))]
        )

    def header(self, field):
        return self.dice.choice([str, str.upper, str.lower])(self.word("headers", field))

    def measured(self, name, symbols):
        """A header, and what writes a value below it."""
        symbol = self.dice.choice(symbols)
        unit = self.word("units", symbol, symbol) if symbol not in ("min", "h") or self.dice.random() < 0.5 else symbol
        unit, is_in_cell = symbol if ":" in unit else unit, self.dice.random() < 0.25

        def write(value):
            text = f"{value / SIZES[symbol]:.7f}".replace(".", self.mark)
            return f"{text} {unit}" if is_in_cell else value / SIZES[symbol] if self.is_workbook else text

        return name if is_in_cell else self.dice.choice(["{} ({})", "{} [{}]", "{} {}"]).format(name, unit), write

    def date(self, text):
        moment = datetime.fromisoformat(text[:-1])
        month = split(self.language["months"])[moment.month - 1].split()[0]
        return moment + timedelta() if self.is_workbook else f"{moment:{self.date_form}}".format(month)

    def job_columns(self):
        yes, no = self.word("words", "yes"), self.word("words", "no")
        columns = [(self.header(key), lambda job, key=key: job[key]) for key in ("id", "material", "quantity")]
        for side in SIDES:
            name, write = self.measured(self.header(side), ["mm", "cm", "m", "inch"])
            columns.append((name, lambda job, side=side, write=write: write(job[side])))
        columns.append((self.header("dueTime"), lambda job: self.date(job["dueTime"])))
        return [*columns, (self.header("splittable"), lambda job: yes if "splittable" in job else no)]

    def wide(self, jobs):
        columns, times = self.job_columns(), []
        for center in CENTERS:
            name, write = self.measured(center, ["s", "min", "h"])
            times.append(
                (name, lambda job, center=center, write=write: step(job, center, lambda one: write(seconds(one))))
            )
            done = f"{center} {self.header('doneQuantity')}"
            columns.append((done, lambda job, center=center: step(job, center, lambda one: one["doneQuantity"])))
        self.dice.shuffle(columns)
        at = self.dice.randint(0, len(columns))
        columns[at:at] = times
        return [[name for name, _ in columns], *([write(job) for _, write in columns] for job in jobs)]

    def long(self, jobs):
        columns, repeats = self.job_columns(), self.dice.random() < 0.5
        time, write = self.measured(self.header("duration"), ["s", "min", "h"])
        rows = [[*(name for name, _ in columns), *map(self.header, ("workCenterId", "sequence", "doneQuantity")), time]]
        for job in jobs:
            steps = self.dice.sample(list(enumerate(job["operations"], 1)), len(job["operations"]))
            for at, (number, one) in enumerate(steps):
                own = [cell(job) if repeats or not at else "" for _, cell in columns]
                rows.append([*own, one["workCenterId"], 10 * number, one["doneQuantity"], write(seconds(one))])
        order = self.dice.sample(range(len(rows[0])), len(rows[0]))
        return [[row[at] for at in order] for row in rows]

    def saved(self, rows):
        rows = self.dice.choice([[], [["Week 1"], []]]) + rows + self.dice.choice([[], [[], ["Printed on 4 January"]]])
        if self.is_workbook:
            return as_workbook(rows)
        return as_csv(rows, self.dice.choice(",;\t")).encode(self.dice.choice(["utf-8", "utf-8-sig", "utf-16"]))


def seconds(operation):
    return int(operation["duration"][:-1])


def step(job, center, write):
    return next((write(one) for one in job["operations"] if one["workCenterId"] == center), "")


@pytest.mark.parametrize("seeds", [range(start, start + 50) for start in range(0, 300, 50)], ids=str)
def test_a_known_problem_is_read_back(importer, seeds):
    for seed in seeds:
        writer, jobs = Writer(dice := random.Random(seed)), known_jobs(dice)
        rows = dice.choice([writer.wide, writer.long])(jobs)
        assert importer.jobs(writer.saved(rows)) == jobs, (seed, rows[:2])


def test_no_language_takes_anothers_header_for_something_else():
    clashes = [
        (code, name, field, NAMES[squashed(name)][0])
        for code, language in LANGUAGES.items()
        for field, names in language["headers"].items()
        for name in split(names)
        if NAMES[squashed(name)][0] != field
    ]
    assert clashes == []
