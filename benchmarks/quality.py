"""Measure the quality of the search against reference values and its peers. docs/figures.md has the results."""

import argparse
import sys
import time
from pathlib import Path

from sections import fronts, large, parts, peers, plot, public, startup
from sections.runs import CORES
from sections.session import Session
from sheetshop_solver.algorithms.control import available_cores

SECTIONS = {one.__name__.split(".")[-1]: one for one in (fronts, large, public, peers, parts, startup)}


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"{', '.join(SECTIONS)}; by default all")
    parser.add_argument("--quick", action="store_true", help="short limits and few instances, saved in OUT/quick")
    parser.add_argument("--public", type=Path, metavar="FOLDER", help="the public sets; without it they are left out")
    parser.add_argument("--seeds", type=int, metavar="N", help="on our own problems; by default 3, or 1 with --quick")
    parser.add_argument("--out", type=Path, default=Path("build/quality"), help="for the raw figures and the plot")
    again = parser.add_mutually_exclusive_group()
    again.add_argument("--resume", action="store_true", help="measure only the rows that are not saved yet")
    again.add_argument("--report", action="store_true", help="measure nothing; print and draw what is saved")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.sections if name not in SECTIONS]:
        parser.error(f"there is no section {unknown[0]}; choose from {', '.join(SECTIONS)}")
    if arguments.seeds is not None and arguments.seeds < 1:
        parser.error("--seeds must be at least 1")
    if arguments.public and not (arguments.public / "best.csv").is_file():
        parser.error(f"--public: {arguments.public} has no best.csv")
    if "public" in arguments.sections and not (arguments.public or arguments.report):
        parser.error("the section public needs --public FOLDER")
    return arguments


def measure(session: Session, section: str, resume: bool) -> None:
    kept = session.saved(section) if resume else {}
    for name, figures in SECTIONS[section].rows(session):
        if name not in kept:
            began = time.monotonic()
            session.save(section, name, figures())
            print(f"{section}: {name}, measured in {time.monotonic() - began:.1f} s", file=sys.stderr)


def main() -> None:
    arguments = parse()
    seeds = range(1, 1 + (arguments.seeds or (1 if arguments.quick else 3)))
    out = arguments.out / "quick" if arguments.quick else arguments.out
    session = Session(out, arguments.public, seeds, arguments.quick)
    if available_cores() != CORES and not arguments.report:
        print(
            f"The manual gives figures for {CORES} cores; this process has {available_cores()}.",
            file=sys.stderr,
        )
    if session.quick:
        print("A quick run: its figures do not compare with those of the full limits.")
    for section in arguments.sections or SECTIONS:
        if not arguments.report:
            measure(session, section, arguments.resume)
        print(f"\n## {section.capitalize()}")
        if saved := session.saved(section):
            SECTIONS[section].report(session, saved)
        else:
            print(f"\nNo figures in {out}.")
    if path := plot.draw(session):
        print(f"\n![Quality against time]({path})")


if __name__ == "__main__":
    main()
