"""The optimum's branch and bound, admitting only assignments that prices can make stable."""

from typing import NamedTuple

import numpy as np

from ixpgame.equilibrium.peeling import peel
from ixpgame.game.deviations import Incentives
from ixpgame.game.dynamics import descend
from ixpgame.game.model import Assignment, Floats, Mask, totals
from ixpgame.game.tolerances import VERIFICATION
from ixpgame.optimum.branching import Tree
from ixpgame.optimum.incumbent import Incumbent
from ixpgame.optimum.node import Node
from ixpgame.optimum.primal_dual import nearest
from ixpgame.optimum.problem import Problem


class Domain(NamedTuple):
    """The connections that may be joined and that are, and the agents that must join something (single mode)."""

    possible: Mask
    sure: Mask
    busy: Mask


class StableTree(Tree):
    def __init__(self, best: Incumbent) -> None:
        super().__init__(best)
        self._slot = np.full(len(best.game.facilities), -1, dtype=np.int64)
        self._tried: set[int] = set()

    def take(self, assignment: Assignment) -> None:
        """Let the deviation process lead from the candidate to a stable state."""
        key = hash(assignment.tobytes())
        if key in self._tried:
            return
        self._tried.add(key)
        state = Incentives(self.best.game, self.best.mode, assignment)
        for _ in descend(state):
            if self.best.seconds_left <= 0:
                return
        self.best.offer(state.assignment)

    def take_leaf(self, assignment: Assignment) -> None:
        if Incentives(self.best.game, self.best.mode, assignment).is_stable():
            self.best.offer(assignment)

    def domain(self, problem: Problem) -> Domain:
        game = self.best.game
        busy = np.zeros(len(game.agents), dtype=np.bool_)
        if not problem.arrays.multi:
            busy[game.connection_agent[problem.assignment(problem.arrays.required[problem.group])]] = True
        return Domain(problem.assignment(np.ones(len(problem.connection), dtype=np.bool_)), problem.taken.copy(), busy)

    def peeled(self, domain: Domain) -> bool:
        """Peel the domain in place, until nothing changes. Returns whether a stable state may remain."""
        game, feasible, changed = self.best.game, True, True
        while feasible and changed and self.best.seconds_left > 0:
            feasible, changed = peel(
                game.adjacency, game.opening_cost, self.best.mode == "multi", VERIFICATION, *domain, self._slot
            )
            self.work += 2 * len(game.pair_cost) * len(game.connection_cost) // max(len(game.agents), 1)
        return feasible

    def propagate(self, node: Node) -> Node | None:
        problem = node.problem
        domain = self.domain(problem)
        if not self.peeled(domain):
            return None
        keep, heads = domain.possible[problem.connection], problem.connection[problem.arrays.group_start[:-1]]
        required = domain.sure[heads] | domain.busy[self.best.game.connection_agent[heads]]
        if keep.all() and np.array_equal(required, problem.arrays.required):
            return node
        return node.restrict(keep, required)

    def urgency(self, node: Node) -> tuple[Floats, Floats]:
        """Facilities in doubt come first, then the choices of the agents that gain most by deviating."""
        game, problem = self.best.game, node.problem
        facility, option = super().urgency(node)
        if facility.any():
            return facility, option
        assignment = problem.assignment(nearest(problem.arrays, node.iterate.point, 0.5))
        state = Incentives(game, self.best.mode, assignment, exact=False)
        graph, agents = game.adjacency, len(game.agents)
        deficit = state.deficits()
        members = np.maximum(totals(game.connection_facility, assignment, len(deficit)), 1)
        unrest = np.maximum(-state.values()[0], 0.0) + assignment * (deficit / members)[game.connection_facility]
        by_agent = totals(game.connection_agent, unrest, agents) + state.joining_gain()
        owner = np.repeat(np.arange(agents), np.diff(graph.partner_start))
        total = np.maximum(totals(owner, graph.partner_cost, agents), 1e-300)
        nearby = totals(graph.partner, (by_agent / total)[owner] * graph.partner_cost, agents)
        score = unrest + (0.1 * by_agent + nearby)[game.connection_agent] * (0.1 + assignment)
        return facility, score[problem.connection] + 0.3 * option
