"""Quality against time, from the saved figures."""

from pathlib import Path
from statistics import median

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from harness import BEST_KNOWN, Json

from .runs import least_tardiness, value_at
from .session import Session

PROBLEMS = ("mixed-80", "mixed-262", "routed-262", "mixed-1000")
OUR_COLORS = ("#0072b2", "#56b4e9")  # the longest run first
PEER_STYLES = {"CP-SAT": ("#d55e00", "--"), "PyJobShop": ("#009e73", "-.")}
FIRST_SECOND, LAST_SECOND = 0.03, 70


def draw(session: Session) -> Path | None:
    rows = [*session.saved("fronts").values(), *session.saved("peers").values()]
    panels = {name: own for name in PROBLEMS if (own := [row for row in rows if row["problem"] == name])}
    if not panels:
        return None
    figure = Figure(figsize=(10, 3.4 * -(-len(panels) // 2)), layout="constrained")
    for number, (name, own) in enumerate(panels.items(), 1):
        _panel(figure.add_subplot(-(-len(panels) // 2), min(2, len(panels)), number), name, own)
    figure.supylabel("Tardiness ÷ EDD's, on no more sheets", fontsize="medium")
    figure.savefig(session.out / "quality.png", dpi=120)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "quality"}):
        figure.savefig(session.out / "quality.svg", metadata={"Date": None, "Creator": None})
    return session.out / "quality.svg"


def _panel(axes: Axes, name: str, rows: list[Json]) -> None:
    sheets, edd = BEST_KNOWN[name]["edd"]

    def curve(traces: list, end: float, **style: object) -> None:
        """The median of the traces, with a dot where the run ends."""
        times = sorted({max(at, FIRST_SECOND) for trace in traces for at, _ in trace} | {end})
        shares = [median(value_at(trace, at) for trace in traces) / edd for at in times]
        axes.step(times, shares, where="post", marker="o", markersize=4, markevery=[-1], **style)

    ours = sorted((row for row in rows if "runs" in row), key=lambda row: -row["limit"])
    for row, color in zip(ours, OUR_COLORS, strict=False):
        end = max(run["seconds"] for run in row["runs"])
        curve([run["trace"] for run in row["runs"]], end, color=color, label=f"sheetshop, given {row['limit']:g} s")
    for row in (row for row in rows if "peer" in row):
        color, dashes = PEER_STYLES[row["peer"]]
        curve([row["trace"]], row["seconds"], color=color, linestyle=dashes, label=row["peer"])
    best = least_tardiness(BEST_KNOWN[name]["front"], sheets) / edd
    axes.axhline(best, color="gray", linestyle=":", linewidth=1, label="Best of our long runs")
    axes.set(title=name, xlabel="Seconds", xscale="log", xlim=(FIRST_SECOND, LAST_SECOND), ylim=(0, 1.05))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(fontsize="small", framealpha=0.8, edgecolor="none")
