"""Fixed samples of the public sets, against the best values that others have published."""

import csv
import random
from functools import partial
from pathlib import Path
from typing import NamedTuple

from harness import Json, print_table

# isort: split
import public_problem

from .runs import search
from .session import Rows, Session


class Sample(NamedTuple):
    title: str
    names: list[str]
    seconds: int

    def names_in(self, session: Session) -> list[str]:
        if session.public is None:
            return []
        return [self.names[0], self.names[-1]] if session.quick else self.names


JOB_SHOPS = [
    Sample("`la16` to `la24`", [f"la{n}_1.3" for n in range(16, 25)], 10),
    Sample("`mk01` to `mk10`", [f"mk{n:02}" for n in range(1, 11)], 10),
]
SAMPLES = [
    Sample("Falkenauer", [f"{kind}_{n:02}" for kind in ("u120", "u250", "u500", "t60") for n in range(5)], 2),
    Sample("`wt40`, `wt100`", [f"wt{jobs}_{n}" for jobs in (40, 100) for n in range(1, 126, 12)], 2),
    Sample("`wt_sds`", [f"wt_sds_{n}" for n in range(1, 121, 10)], 5),
    *JOB_SHOPS,
    Sample("Rectangles", [f"class{n:02}_{items}_1" for n in range(1, 11) for items in (40, 100)], 2),
]


def shuffled(folder: Path, name: str) -> Json:
    """With the jobs in another order and named anew: `t60` lists its items bin by bin."""
    problem = public_problem.load(folder, name)
    random.Random(0).shuffle(problem["jobs"])
    names = {job["id"]: f"J{number}" for number, job in enumerate(problem["jobs"])}
    for job in problem["jobs"]:
        job["id"] = names[job["id"]]
        if "afterJobIds" in job:
            job["afterJobIds"] = sorted(names[other] for other in job["afterJobIds"])
    return problem


def best_known(folder: Path, name: str) -> Json:
    with open(folder / "best.csv", encoding="utf-8") as file:
        row = next(row for row in csv.DictReader(file) if row["name"] == name)
    return {"best": int(row["best"]), "proven": row["proven"] == "yes"}


def rows(session: Session) -> Rows:
    def measure(name: str, seconds: float) -> Json:
        problem = shuffled(session.public, name)
        run, axis = search(problem, seconds, seed=1), 0 if "sheetTypes" in problem else 1
        found = round(min(one[axis] for one in run["front"]))
        return {"limit": seconds, "found": found, "edd": run["edd"][axis], "run": run} | best_known(
            session.public, name
        )

    for sample in SAMPLES:
        for name in sample.names_in(session):
            yield name, partial(measure, name, session.limit(sample.seconds))


def report(session: Session, saved: dict[str, Json]) -> None:
    heading = ["Set", "Time each", "At the best published value", "Our total", "Best published total", "Excess"]
    heading += ["EDD's total"]
    own = [(sample, [saved[name] for name in sample.names if name in saved]) for sample in SAMPLES]
    print_table(heading, (_line(sample, found) for sample, found in own if found))
    for words, sign in (("Above", 1), ("Below", -1)):
        others = {name: row for name, row in saved.items() if sign * (row["found"] - row["best"]) > 0}
        if listed := ", ".join(f"`{name}` {row['found']:,} ({row['best']:,})" for name, row in others.items()):
            print(f"\n{words} the best published value: {listed}.")
    flag_impossible(saved)


def flag_impossible(saved: dict[str, Json]) -> None:
    for name, row in saved.items():
        if row.get("proven") and row["found"] < row["best"]:
            print(f"\n**`{name}`: {row['found']:,} is below the proven optimum, {row['best']:,}. One is wrong.**")


def _line(sample: Sample, found: list[Json]) -> list[str]:
    total, best, edd = (sum(row[key] for row in found) for key in ("found", "best", "edd"))
    matched, excess = sum(row["found"] <= row["best"] for row in found), total / max(best, 1) - 1
    figures = [f"{matched} of {len(found)}", f"{total:,}", f"{best:,}", f"{excess:+.2%}", f"{edd:,.0f}"]
    title = sample.title if len(found) == len(sample.names) else f"{sample.title}, in part"
    return [title, f"{found[0]['limit']:g} s", *figures]
