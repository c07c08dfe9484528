"""How the study's GDE3 and the exact model say what they cannot do."""

from collections.abc import Iterator
from dataclasses import dataclass

from sheetshop_solver.instance.features import features
from sheetshop_solver.model.faults import Fault, Place
from sheetshop_solver.model.options import USUAL_OBJECTIVES, Options
from sheetshop_solver.model.problem import Problem

_ADVICE = "use the default algorithm, gde3"


@dataclass(frozen=True, slots=True)
class Refusals:
    algorithm: str

    def of_rule(self, place: Place, rule: str) -> Fault:
        return place.fault(f"{self.algorithm} does not model {rule}; {_ADVICE}")

    def of_size(self, cause: str) -> Fault:
        return Place("jobs").fault(f"the problem is too large for {self.algorithm}: {cause}; {_ADVICE}")

    def of_plant_rules(self, problem: Problem) -> Iterator[Fault]:
        return (self.of_rule(place, feature.value) for feature, place in features(problem).items())

    def of_options(self, options: Options, *unused: str) -> Iterator[Fault]:
        """Refuse other objectives, a hint, and any of the `unused` fields that is set."""
        if set(options.objectives) != set(USUAL_OBJECTIVES):
            yield self.of_rule(Place("options.objectives"), "objectives other than waste and tardiness")
        for field in ("hint", *unused):
            if getattr(options, field) != getattr(Options(), field):
                first, *rest = field.split("_")
                place = Place(f"options.{first}{''.join(word.title() for word in rest)}")
                advice = "" if field == "normalize" else f", or {_ADVICE}"
                yield place.fault(f"{self.algorithm} has no use for it; leave it out{advice}")
