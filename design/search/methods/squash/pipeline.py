"""The strategies that start from a protograph: the paper's pipeline, and two that loosen it."""

from abc import abstractmethod

from ldpcforge.design.hierarchical.engine.conditions import MOST_STEPS, Conditions
from ldpcforge.design.hierarchical.engine.labelling import Labelling
from ldpcforge.design.hierarchical.family import Family
from ldpcforge.design.hierarchical.inevitable import inevitable_cycles
from ldpcforge.design.hierarchical.squashing import Y_SIZE, inflate, squash, tied_family
from ldpcforge.design.search.attempts import Attempts, Found
from ldpcforge.design.search.methods.squash.placement import Placement, place
from ldpcforge.design.search.methods.strategies import Goal, LocalSearch
from ldpcforge.design.support.errors import InputError


class Inflated(LocalSearch):
    """The paper's pipeline: inflate, map, climb on both levels, squash."""

    method = "squash"
    description = "inflated, cleared of every short cycle that is not inevitable, and squashed"
    upper_sizes = (Y_SIZE,)

    def __init__(self, goal: Goal, run: Attempts, most_steps: int = MOST_STEPS) -> None:
        super().__init__(goal, run)
        assert goal.shape.connectivity is not None
        self._inflation, self._most_steps = inflate(goal.shape.connectivity), most_steps
        if goal.climb_only:
            self.description = "inflated, climbed to a local minimum, and squashed"

    def conditions(self, round_number: int) -> Conditions:
        return self.run.keep(
            "inflated", lambda: self.build(tied_family(self._inflation), self._most_steps)
        )

    def result(self, labelling: Labelling, lift: int, round_number: int) -> Found | None:
        # The squash often removes what a climb leaves in its local minimum.
        if labelling.violated and not self.goal.climb_only:
            return None
        inflated = labelling.family.member(labelling.labels, (lift, Y_SIZE))
        code = squash(inflated.to_qc(), self._inflation)
        return Found(code, inflated) if self.goal.met_by(code) else None


class Placed(LocalSearch):
    """Searches for the shifts of the squashed base matrix, with a new `Placement` in each round."""

    _TRIES = 8

    def __init__(self, goal: Goal, run: Attempts) -> None:
        super().__init__(goal, run)
        self._placements: dict[int, Placement] = {}

    @abstractmethod
    def family(self, placement: Placement) -> Family: ...

    @abstractmethod
    def obstacle(self, placement: Placement) -> str | None:
        """The reason why no shifts can reach the girth in this placement, or None."""

    def conditions(self, round_number: int) -> Conditions:
        return self.conditions_in(self.placement(round_number))

    def conditions_in(self, placement: Placement) -> Conditions:
        return self.run.keep(placement, lambda: self.build(self.family(placement)))

    def placement(self, round_number: int) -> Placement:
        protograph = self.goal.shape.connectivity
        assert protograph is not None
        if round_number not in self._placements:
            for variant in range(round_number * self._TRIES, (round_number + 1) * self._TRIES):
                placement = place(protograph, self.goal.girth, variant, self.run)
                obstacle = self.obstacle(placement)
                if obstacle is None:
                    break
            else:
                if round_number == 0:
                    raise InputError(
                        f"girth {self.goal.girth} is out of reach: in each of {self._TRIES} "
                        f"placements of the protograph's edges in the base matrix, {obstacle}"
                    )
                placement = self.placement(0)
            self._placements[round_number] = placement
        return self._placements[round_number]


class Tied(Placed):
    """The paper's pipeline, with a climb that counts only the cycles that outlast the squash."""

    method = "squash"
    description = "inflated, cleared of the short cycles that would outlast squashing, and squashed"

    def family(self, placement: Placement) -> Family:
        return placement.tied

    def obstacle(self, placement: Placement) -> str | None:
        length = self.conditions_in(placement).inevitable
        if length is None:
            return None
        return (
            f"the tied shifts of squashing give inevitable cycles of length {length}; "
            "--method auto or direct frees them"
        )

    def result(self, labelling: Labelling, lift: int, round_number: int) -> Found | None:
        if labelling.violated:
            return None
        assert self.goal.shape.connectivity is not None
        inflated = self.placement(round_number).inflated_code(labelling.labels, lift)
        return Found(squash(inflated.to_qc(), inflate(self.goal.shape.connectivity)), inflated)


class Untied(Placed):
    """The paper's direct method: the positions that squashing gives, with the ties dropped."""

    method = "direct"
    description = "the positions that squashing gives, with every shift chosen freely"

    def family(self, placement: Placement) -> Family:
        return placement.free

    def obstacle(self, placement: Placement) -> str | None:
        longest = self.goal.girth - 2
        for cycle in inevitable_cycles(
            placement.free, max_length=longest, limit=1, progress=self.run.check_in
        ):
            return (
                f"cycles of length {cycle.length} are inevitable (in the last, {cycle.cause}); "
                f"ask for girth {cycle.length} or less"
            )
        return None
