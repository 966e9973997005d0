"""The agents' incentives in an assignment: best responses (Definition 3.2) and the values Q of section 3.1.

An agent's *own cost* is its connection costs plus the costs of its cut pairs, without prices. As in the paper, an agent
expects to pay no price at a facility that it joins. With α above 1, it deviates only to gain more than that factor.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ixpgame.game.costs import meetings
from ixpgame.game.model import MODES, Assignment, Game, Mode
from ixpgame.game.responses import Outlook, Rules, best_move, best_row, blank_scratch, respond, scan, sweep
from ixpgame.game.values import worth
from ixpgame.support.arrays import Floats, Ints, Mask, some, totals
from ixpgame.support.errors import InputError
from ixpgame.support.mip.cover import cheapest_cover
from ixpgame.support.tolerances import TIE

EXACT_WORK = 10_000_000
"""The steps of branch and bound, about a tenth of a second, before a best response goes to an integer program."""
HEURISTIC_WORK = 20_000
"""The steps after which local search takes the best response found so far."""


def check_mode(mode: str) -> None:
    if mode not in MODES:
        raise InputError(f"the mode must be single or multi, not {mode!r}")


def check_alpha(alpha: float) -> None:
    if not hasattr(alpha, "__float__"):
        raise InputError(f"alpha must be a number, not {alpha!r}")
    if not 1 <= alpha <= 2:
        raise InputError(f"alpha must lie between 1 and 2, not {alpha}")


@dataclass(frozen=True, eq=False)
class Responses:
    """One agent's strategies by row: the present one, the best that only joins, the best leaving each membership.

    `left` is the connection that a row gives up, `paid` its connection costs, and `cut` the cost of its cut pairs.
    """

    connections: slice
    left: Ints
    strategy: NDArray[np.bool_]
    paid: Floats
    cut: Floats

    def leaving(self, connection: int) -> Mask:
        """The next best response: the best strategy that gives up this membership."""
        return self.strategy[self.left.tolist().index(connection)]


class Incentives:
    """Every agent's best deviations from a copy of an assignment, kept up to date as agents move.

    With `exact=False` a hard best response may be only a good one. That serves local search, and certifies nothing.
    """

    def __init__(self, game: Game, mode: Mode, assignment: Assignment, alpha: float = 1.0, *, exact: bool = True):
        check_mode(mode)
        check_alpha(alpha)
        agents = len(game.agents)
        self.game, self.assignment, self.exact = game, assignment.copy(), exact
        self.rules = Rules(mode == "multi", float(alpha), TIE, EXACT_WORK if exact else HEURISTIC_WORK)
        self.order = np.arange(agents)
        """In which the agents take their turns."""
        self._scratch = blank_scratch(game)
        self._worth: tuple[Floats, Floats, Floats] | None = None
        self._outlook = Outlook(
            np.zeros(agents),
            np.zeros(agents),
            np.zeros(len(assignment)),
            np.ones(agents, dtype=np.bool_),
            np.zeros(agents, dtype=np.bool_),
        )

    @property
    def outlook(self) -> Outlook:
        """Each agent's own cost, now and after its best deviations."""
        while some(self._outlook.stale):
            self.update(move=False)
        return self._outlook

    def update(self, *, move: bool) -> list[tuple[int, float]]:
        """Find the best responses of the agents whose situation has changed, in one pass.

        With `move`, each agent that can gain deviates. Returns the agent and the change of Φ for each move.
        """
        if not (some(self._outlook.stale) or some(self._outlook.unsure)):
            return []
        outlook, position, self._worth = self._outlook, 0, None
        if not self.rules.multi:
            movers, change = scan(
                self.game.adjacency, self.rules, self.assignment, outlook, self._scratch, self.order, move
            )
            return list(zip(movers.tolist(), change.tolist(), strict=True))
        moves: list[tuple[int, float]] = []
        while position < len(outlook.own):
            position, movers, change = sweep(
                self.game.adjacency,
                self.rules,
                self.assignment,
                outlook,
                self._scratch.slot,
                self.order,
                position,
                move,
            )
            moves += zip(movers.tolist(), change.tolist(), strict=True)
        if self.exact and not moves:
            for agent in self.order[outlook.unsure[self.order]].tolist():
                found = self.responses(agent)
                cost = found.paid + found.cut
                outlook.joining[agent], outlook.leaving[found.left[2:]] = cost[1], cost[2:]
                outlook.unsure[agent] = False
                if move and (row := best_row(self.rules, found.paid, found.cut)):
                    self.switch(agent, found.strategy[row])
                    own = found.paid + self.rules.alpha * found.cut
                    return [(agent, float(own[row] - own[0]))]
        return moves

    def responses(self, agent: int) -> Responses:
        """The agent's present strategy and its best deviations."""
        graph = self.game.adjacency
        if not self.rules.multi:
            return self._single_responses(agent)
        left, strategy, paid, cut, finished = respond(graph, self.rules, self.assignment, agent, self._scratch.slot)
        found = Responses(slice(*graph.connection_start[agent : agent + 2]), left, strategy, paid, cut)
        if self.exact and not finished:
            self._finish(agent, found)
        return found

    def _single_responses(self, agent: int) -> Responses:
        graph = self.game.adjacency
        found = best_move(graph, self.rules.tie, self.assignment, agent, self._scratch)
        now, other = found[:3], found[3:]
        connection, paid, cut = map(np.array, zip(*((now, other) if now[0] < 0 else (now, now, other)), strict=True))
        low, high = graph.connection_start[agent : agent + 2]
        left = np.array([-1, -1, now[0]][: len(paid)])
        return Responses(slice(low, high), left, connection[:, None] == np.arange(low, high), paid, cut)

    def _finish(self, agent: int, found: Responses) -> None:
        """Make the responses exact with an integer program, where the compiled search ran out of work."""
        game, own = self.game, found.connections
        among = self.assignment.copy()
        among[own] = True
        pair, first, second = meetings(game, among)
        mine = (game.pair_first == agent) | (game.pair_second == agent)
        option = np.where(game.pair_first[pair] == agent, first, second)[mine[pair]] - own.start
        partner = (np.cumsum(mine) - 1)[pair[mine[pair]]]
        cost, weight = game.connection_cost[own], game.pair_cost[mine]
        for row in range(1, len(found.left)):
            allowed = np.arange(own.start, own.stop) != found.left[row]
            kept = found.strategy[0] & allowed
            unmet = totals(partner, kept[option], len(weight)) == 0
            useful = allowed[option] & unmet[partner]
            ceiling = found.paid[row] + found.cut[row]
            chosen = kept | cheapest_cover(cost, weight * unmet, partner[useful], option[useful], ceiling)
            paid, cut = cost[chosen].sum(), weight[totals(partner, chosen[option], len(weight)) == 0].sum()
            if paid + cut < ceiling * (1 - TIE):
                found.strategy[row], found.paid[row], found.cut[row] = chosen, paid, cut

    def switch(self, agent: int, strategy: Mask) -> None:
        """Give the agent this strategy: a flag for each of its connections."""
        graph = self.game.adjacency
        self.assignment[slice(*graph.connection_start[agent : agent + 2])] = strategy
        self._outlook.stale[graph.partner[slice(*graph.partner_start[agent : agent + 2])]] = True
        self._outlook.stale[agent] = True

    def loosen(self, alpha: float) -> None:
        """Raise α where nobody moves. Best responses do not depend on it, so they need not be found again."""
        check_alpha(alpha)
        self.rules, self._worth = self.rules._replace(alpha=float(alpha)), None

    def adopt(self, assignment: Assignment) -> None:
        """Change to another assignment, keeping what is known of the agents that this does not affect."""
        start = self.game.adjacency.connection_start
        for agent in set(self.game.connection_agent[assignment != self.assignment].tolist()):
            self.switch(agent, assignment[slice(*start[agent : agent + 2])])

    def evacuate(self, connections: Ints) -> None:
        """Let the agents of these connections, all at once, make their best deviations that leave them."""
        agents = self.game.connection_agent[connections].tolist()
        moves = [self.responses(agent).leaving(c) for agent, c in zip(agents, connections.tolist(), strict=True)]
        for agent, strategy in zip(agents, moves, strict=True):
            self.switch(agent, strategy)

    def joining_gain(self) -> Floats:
        """The most that each agent gains by joining facilities and leaving none. No price can prevent that."""
        own, joining = self.outlook[:2]
        gain = own - self.rules.alpha * joining
        gain[gain <= TIE * own] = 0.0
        return gain

    def values(self) -> tuple[Floats, Floats]:
        """The value Q of each membership (section 3.1), and the rounding error to allow for in it.

        Q is how much the agent's own cost would rise at its next best response, so it is the highest price at which
        the agent stays. It is 0 for a connection that is not used.
        """
        return self._appraised()[:2]

    def deficits(self) -> Floats:
        """The amount by which its members' Q falls short of each open facility's cost."""
        return self._appraised()[2]

    def is_stable(self) -> bool:
        """Whether some prices make the assignment a stable state (Definition 3.4)."""
        value, _, deficits = self._appraised()
        return not (some(value < 0) or some(deficits) or some(self.joining_gain()))

    def _appraised(self) -> tuple[Floats, Floats, Floats]:
        """Kept until the next update, so callers must not write to them."""
        game, (own, _, leaving, _, _) = self.game, self.outlook
        if self._worth is None:
            places = game.connection_agent, game.connection_facility, game.opening_cost
            self._worth = worth(*places, self.assignment, own, leaving, self.rules.alpha)
        return self._worth
