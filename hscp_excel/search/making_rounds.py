"""The second core's moves where rounds are too many to list, since the model can then only drop one."""

from dataclasses import replace
from functools import partial

from hscp_excel.model.deadline import Deadline
from hscp_excel.plan.baseline import Baseline
from hscp_excel.rules.rulebook import build_field
from hscp_excel.search import tuning
from hscp_excel.search.annealing import Annealing
from hscp_excel.search.finishing import Finisher
from hscp_excel.search.goals import goal_of
from hscp_excel.search.incumbent import Incumbent
from hscp_excel.search.loop import Move, Turn
from hscp_excel.search.proof import Proof


class RoundMaker:
    """It lasts through both steps of `needs first`, as the kernel seeks the same plan in each."""

    def __init__(self, first_turn: Annealing, finisher: Finisher) -> None:
        """`first_turn` has been made by the other core, whose kernel has learnt the prices."""
        self.first_turn, self.finisher, self.has_begun = first_turn, finisher, False
        self.afresh = Annealing("Annealing beside the model", finisher, work=first_turn.work)
        self.reheating = replace(
            self.afresh, name="Reheating beside the model", heat=tuning.REHEAT, growth=tuning.REHEAT_GROWTH
        )

    def moves(self, proof: Proof, deadline: Deadline) -> list[Move]:
        """They wait until the proof has freed the core, and keep to this deadline rather than the loop's."""
        incumbent, is_free = proof.shared, proof.has_rounded.is_set

        def begin(_: Deadline) -> None:
            self.has_begun, to_round = True, tuning.SHARE_FOR_DIRECT_TRIPS * deadline.seconds_left
            if (prices := self.first_turn.finisher.prices) is not None:
                self.finisher.kernel.prices = prices
            if tuning.DIVE_STEPS * proof.seconds_to_bound < to_round:
                self._from_the_model(incumbent, deadline)
            else:
                self._long_run(incumbent, deadline)

        def anneal(annealing: Annealing, _: Deadline) -> None:
            annealing.make(incumbent, deadline)

        def beats_the_model() -> bool:
            return self.has_begun and is_free() and not _is_mostly_direct(incumbent)

        return [
            Turn("First turn beside the model", begin, lambda: is_free() and not self.has_begun),
            *(
                Turn(each.name, partial(anneal, each), beats_the_model)
                for each in (self.afresh, self.reheating)
            ),
        ]

    def _from_the_model(self, incumbent: Incumbent, deadline: Deadline) -> None:
        """Its plan of direct trips knows best which stores to use. The kernel then makes the rounds."""
        proof = Proof(direct := _without_rounds(incumbent), deadline)
        proof.first_plan.set_result(None)
        proof.tighten_and_round(build_field(direct.baseline, deadline))
        if direct.best:
            incumbent.offer(direct.best.decisions)
            self.finisher.offer(direct.best.decisions, incumbent)  # which joins trips that are part full
            replace(self.reheating, start=direct.best.decisions).make(incumbent, deadline)

    def _long_run(self, incumbent: Incumbent, deadline: Deadline) -> None:
        """One long run beats two short ones, so this leaves out the length that the other core tries next."""
        first = self.first_turn
        run = replace(self.afresh, work=first.work * tuning.GROWTH, seconds=first.seconds * tuning.GROWTH)
        run.make(incumbent, deadline)


def _without_rounds(incumbent: Incumbent) -> Incumbent:
    problem = replace(incumbent.baseline.problem, hops=())
    return Incumbent(Baseline(problem), goal_of(problem), incumbent.gap)


def _is_mostly_direct(incumbent: Incumbent) -> bool:
    plan = (incumbent.best or incumbent.baseline).decisions
    return bool(plan.trips[incumbent.baseline.problem.makes_rounds].sum() > len(plan.rounds))
