"""Attempts at a better assignment: runs of the local search from the fractional points of a relaxation."""

import math

import numpy as np

from ixpgame.game.costs import social_cost
from ixpgame.game.model import Assignment
from ixpgame.solving.search.branches import FRACTIONAL, stakes
from ixpgame.solving.search.incumbent import Incumbent
from ixpgame.solving.search.local_search import Schedule, anneal
from ixpgame.solving.search.local_state import LEAST, PRICE, WORK, blank_state
from ixpgame.solving.search.meeting_graph import MeetingGraph, meeting_graph
from ixpgame.solving.search.relaxation import Expired, Relaxation
from ixpgame.support.arrays import Floats, Mask, starts, totals, typical
from ixpgame.support.tolerances import VERIFICATION

STEP_NANOSECONDS = 7
DIVE_ROUNDS = 10
STEPS_PER_CONNECTION = 400
"""Of the first annealing, for each connection in use. Later ones are up to thirty times as long."""
SLICE = 10_000_000
"""Steps in one call of compiled code, which cannot be interrupted."""
SUPPORT = 0.01
"""The search for the optimum keeps to the connections that hold more than this in the fractional point."""


class Annealer:
    """Short runs on one thread. `shares` is a fractional point by connection."""

    def __init__(self, best: Incumbent, graph: MeetingGraph, shares: Floats, incumbent: Assignment, seed: int) -> None:
        self.rng, self.work, self._budget = (
            np.random.default_rng(seed),
            300e3 + 100.0 * len(graph.side_partner),
            best.budget,
        )
        joined = incumbent[graph.connection]
        if best.budget is None:
            keep = (shares > SUPPORT) | joined | (self.rng.random(len(shares)) < 0.05)
            graph = meeting_graph(best.game, best.mode, graph.assignment(best.game, keep))
            shares, joined = shares[keep], joined[keep]
        self.graph, self.shares, self.incumbent = best.as_felt(graph, shares), shares, joined
        sides = np.diff(graph.side_start[graph.connection_start])[graph.agent]
        self._odds = (0.03 + 0.1 * joined + 0.1 * shares) / (1 + sides / (5 * typical(sides))) + shares * (1 - shares)
        self._by_facility = np.argsort(graph.facility, kind="stable"), starts(graph.facility, len(graph.opening))
        members = np.maximum(totals(graph.facility, shares, len(graph.opening)), 1.0)
        costs = (graph.cost + (graph.opening / members)[graph.facility])[(shares > SUPPORT) | joined]
        self._scale = typical(costs if costs.any() else graph.capped)

    def rounded(self, noise: float) -> Mask:
        """Each facility takes the agents above a threshold near a half."""
        graph = self.graph
        return graph.rounded(
            self.shares / (0.45 + noise * self.rng.uniform(-0.4, 0.4, len(graph.opening)))[graph.facility]
        )

    def run(self, start: Mask, guide: Mask, heat: float, guided: float, steps: float, expired: Expired) -> Mask:
        """The best assignment on the way from `start`. `heat` is the first temperature, in typical connection costs."""
        graph, budget = self.graph, self._budget
        state = blank_state(graph, self.rng.integers(2**63))
        state.tally[PRICE], state.tally[LEAST] = 5.0, np.inf
        total = np.cumsum(self._odds + 0.5 * guided * (start != guide))
        picks = total.searchsorted((np.arange(4 * len(total)) + 0.5) * (total[-1] / (4 * len(total))))
        hot, cold = heat * self._scale, min(heat, 0.02) * self._scale
        factor, steps = 2.0 if budget is None else 1.0, int(steps) + 20 * len(graph.side_partner)
        schedule = Schedule(
            factor, budget or 0.0, hot, cold, steps, guided, VERIFICATION, picks, guide, *self._by_facility
        )
        while True:
            anneal(graph, state, schedule, start, min(state.cursor[WORK] + SLICE, steps))
            if state.cursor[WORK] >= steps or expired():
                self.work += STEP_NANOSECONDS * float(state.cursor[WORK])
                return state.best


def attempt(
    best: Incumbent,
    graph: MeetingGraph,
    start: Relaxation,
    incumbent: Assignment,
    run: int,
    limit: float,
    expired: Expired,
) -> tuple[list[Assignment], float]:
    """Anneal, by turns from a rounding, a dive and the incumbent, and cross the result with the incumbent.

    Returns the better admissible assignments that this finds, and the work, which keeps near its limit.
    """
    game, shares, work, upper = best.game, start.shares(), 0.0, social_cost(best.game, incumbent)
    if run % 3 == 2 and run > 3:
        dived, work = _dive(graph, start, upper, np.random.default_rng(run), expired)
        shares = 0.8 * dived + 0.2 * shares
    annealer, found = Annealer(best, graph, shares[: len(graph.cost)], incumbent, run), list[Assignment]()

    def improves(joined: Mask) -> bool:
        assignment = annealer.graph.assignment(game, joined)
        if social_cost(game, assignment) >= upper:
            return False
        annealer.work += best.check_work
        found.extend([] if (admitted := best.admit(assignment)) is None else [admitted])
        return admitted is not None

    if len(annealer.graph.meeting_first):
        optimum, fresh = best.budget is None, run % 3 == 2 or run % 6 == 1 or not run
        length = min((3 if optimum else 1.25) * 1.25 ** (run - 1), 30) if run else 1
        steps = STEPS_PER_CONNECTION * length * (1 + int(np.count_nonzero(annealer.shares > FRACTIONAL)))
        steps = min(steps, limit / STEP_NANOSECONDS / 2)
        rounded, heat = annealer.rounded(0.0 if run % 3 == 2 else min(run / 6, 1.0)), annealer.rng.uniform(0.25, 0.55)
        new = annealer.run(
            rounded if fresh else annealer.incumbent, rounded, heat, 0.02 * (not optimum), steps, expired
        )
        better, other = (new, annealer.incumbent) if improves(new) else (annealer.incumbent, new)
        improves(annealer.run(better, other, 0.03, 0.5, steps / 5, expired))
    return found, work + annealer.work


def _dive(
    graph: MeetingGraph, start: Relaxation, upper: float, rng: np.random.Generator, expired: Expired
) -> tuple[Floats, float]:
    """The point after rounding, in growing batches, the connections on which most hangs; and the work."""
    relaxation, count = start.copy(), len(graph.cost)
    shares = relaxation.shares()
    for done in range(DIVE_ROUNDS):
        undecided = relaxation.undecided()
        fraction = np.minimum(shares, 1 - shares) * undecided
        if fraction[:count].max() < FRACTIONAL or expired():
            break
        score = (stakes(graph, shares) * (fraction > FRACTIONAL / 10))[:count] * rng.lognormal(0, 0.3, count)
        batch = np.argsort(-score)[: math.ceil(np.count_nonzero(score) * min(0.01 * 1.5**done, 0.25))]
        clear = fraction[batch] < 0.15
        bold = batch[~clear][: math.ceil(len(batch) / 20)]
        taken = np.append(batch[clear & (shares[batch] > 0.5)], bold[rng.random(len(bold)) < 2 * shares[bold] - 0.3])
        faint = count + np.flatnonzero((undecided & (shares < 0.15))[count:] & (rng.random(len(shares) - count) < 0.7))
        relaxation.decide(np.append(batch[~np.isin(batch, taken) & (clear | np.isin(batch, bold))], faint), False)
        relaxation.decide(taken if graph.multi else taken[np.unique(graph.agent[taken], return_index=True)[1]], True)
        relaxation.tighten(math.inf, expired)
        if relaxation.lower > upper:
            break
        shares = relaxation.shares()
    return shares, relaxation.work
