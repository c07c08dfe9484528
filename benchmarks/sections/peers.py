"""CP-SAT and PyJobShop. Our side of each comparison is what the sections `fronts` and `public` have saved."""

import math
from collections.abc import Iterator
from functools import partial
from statistics import median

from harness import Json, point, print_table, stored
from peers.job_shop import PyJobShop
from peers.solving import solve
from peers.whole_model import WholeModel

from .public import JOB_SHOPS, Sample, best_known, flag_impossible, shuffled
from .runs import baseline, least_tardiness, time_to, value_at
from .session import Rows, Session

PEERS = {"CP-SAT": WholeModel, "PyJobShop": PyJobShop}
PROBLEMS = ("routed-10", "mixed-80", "mixed-262")
SECONDS = 60


def rows(session: Session) -> Rows:
    def own(peer: str, name: str) -> Json:
        return _measure(peer, name, stored(name), session.limit(SECONDS))

    def public(name: str, seconds: float) -> Json:
        return _measure("PyJobShop", name, shuffled(session.public, name), seconds) | best_known(session.public, name)

    for name in PROBLEMS:
        for peer in PEERS:
            yield f"{peer} on {name}", partial(own, peer, name)
    for sample in JOB_SHOPS:
        for name in sample.names_in(session):
            yield f"PyJobShop on {name}", partial(public, name, session.limit(sample.seconds))


def _measure(peer: str, name: str, problem: Json, seconds: float) -> Json:
    figures = solve(PEERS[peer], problem, baseline(problem), seconds)._asdict()
    sheets, found = point(figures.pop("schedule"))
    return {"peer": peer, "problem": name, "limit": seconds, "sheets": sheets, "found": found} | figures


def report(session: Session, saved: dict[str, Json]) -> None:
    theirs, ours = [row for row in saved.values() if row["problem"] in PROBLEMS], session.saved("fronts").values()
    heading = ["Problem", "Peer", "Ran for", "Sheets", "Tardiness", "÷ EDD's", "By its own count", "Last gain at"]
    print_table(heading, map(_alone, theirs))
    pairs = [(peer, row) for peer in theirs for row in ours if row["problem"] == peer["problem"]]
    heading = ["Problem", "Peer", "Our time limit", "Our tardiness", "The peer's, by then", "Winner by then"]
    heading += ["Winner against its whole run", "We reach its final value at"]
    heading += ["Sooner than its end", "Sooner than its last gain"]
    if pairs:
        print_table(heading, (_against(*pair) for pair in pairs))
    heading = ["Set", "Time each", "Ours", "PyJobShop", "Best published", "Won, tied, lost", "Winner"]
    heading += ["Instances lost"]
    if shops := [line for sample in JOB_SHOPS for line in _job_shops(sample, saved, session.saved("public"))]:
        print_table(heading, shops)
    flag_impossible({name: row for name, row in saved.items() if "best" in row})
    if not (pairs and shops):
        print("\nSome comparisons wait for the figures of `fronts` or `public`.")


def _winner(ours: float, theirs: float, peer: str) -> str:
    return "tie" if ours == theirs else "sheetshop" if ours < theirs else f"**{peer}**"


def _alone(peer: Json) -> list[object]:
    (_, edd), (last_gain, found) = peer["trace"][0], peer["trace"][-1]
    ran = f"{peer['seconds']:.1f} s" + (", to its model's optimum" if peer["proven"] else "")
    gained = f"{last_gain:.1f} s" if found < edd else "never"
    values = [f"{found:,}", f"{found / edd:.3f}", f"{peer['objective']:,}"]
    return [f"`{peer['problem']}`", peer["peer"], ran, peer["sheets"], *values, gained]


def _against(peer: Json, row: Json) -> list[object]:
    """A peer that never improves on its hint is reached only by beating the hint."""
    (_, edd), (last_gain, found), name = peer["trace"][0], peer["trace"][-1], peer["peer"]
    ours = median(least_tardiness(run["front"], run["edd"][0]) for run in row["runs"])
    by_then = value_at(peer["trace"], row["limit"])
    reached = median(time_to(run["trace"], min(found, edd - 1)) for run in row["runs"])
    sooner = ["never", "", ""]
    if reached < math.inf:
        ratios = [f"{seconds / reached:,.1f} ×" if seconds else "" for seconds in (peer["seconds"], last_gain)]
        sooner = [f"{reached:.2f} s", *ratios]
    return [
        *(f"`{peer['problem']}`", name, f"{row['limit']:g} s", f"{ours:,.0f}", f"{by_then:,}"),
        *(_winner(ours, by_then, name), _winner(ours, found, name), *sooner),
    ]


def _job_shops(sample: Sample, saved: dict[str, Json], public: dict[str, Json]) -> Iterator[list[object]]:
    theirs = {row["problem"]: row for row in saved.values()}
    if names := [name for name in sample.names if name in theirs and name in public]:
        ours, peer = (sum(side[name]["found"] for name in names) for side in (public, theirs))
        leads = {name: theirs[name]["found"] - public[name]["found"] for name in names}
        lost, tied = [f"`{name}`" for name in names if leads[name] < 0], [*leads.values()].count(0)
        yield [
            *(sample.title, f"{theirs[names[0]]['limit']:g} s", f"{ours:,}", f"{peer:,}"),
            f"{sum(public[name]['best'] for name in names):,}",
            f"{len(names) - tied - len(lost)}, {tied}, {len(lost)}",
            *(_winner(ours, peer, "PyJobShop"), ", ".join(lost)),
        ]
