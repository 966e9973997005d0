"""The rules of stability, written from their definitions in exact arithmetic. It shares no code with the library."""

from fractions import Fraction
from itertools import combinations, product

from brute import Brute

RULES = ("paper", "any_deviation", "equal_shares", "traffic_shares", "pairwise")


class BruteRules(Brute):
    def share(self, s, i, k, rule):
        weight = {j: sum(self.partners[j].values()) for j in self.agents if k in s[j]}
        if rule == "traffic_shares" and any(weight.values()):
            return Fraction(self.opening[k]) * weight[i] / sum(weight.values())
        return Fraction(self.opening[k]) / len(weight)

    def bill(self, s, i, rule):
        return self.own(s, i) + sum(self.share(s, i, k, rule) for k in s[i])

    def all_gain(self, s, movers, rule, alpha=1):
        """Whether some choice of the movers' strategies is better for each of them."""
        now = {i: self.bill(s, i, rule) for i in movers}
        outcomes = (s | dict(zip(movers, t, strict=True)) for t in product(*map(self.strategies.get, movers)))
        return any(all(alpha * self.bill(after, i, rule) < now[i] for i in movers) for after in outcomes)

    def stable_under(self, rule, s, alpha=1):
        if rule == "paper":
            return self.stable(s, alpha)
        if rule == "any_deviation":
            return self.some_prices_stop_every_move(s, alpha)
        groups = [(i,) for i in self.agents]
        if rule == "pairwise":
            groups += [(i, j) for i, j in combinations(self.agents, 2) if self.partners[i].get(j)]
        return not any(self.all_gain(s, movers, rule, alpha) for movers in groups)

    def some_prices_stop_every_move(self, s, alpha):
        limits = {}
        for i in self.agents:
            for t in self.strategies[i]:
                left, room = frozenset((i, k) for k in s[i] - t), alpha * self.own(s, i, t) - self.own(s, i)
                if room < 0:
                    return False
                limits[left] = min(limits.get(left, room), room)
        due = {k: self.opening[k] for k in set().union(*s.values())}
        covering = [(frozenset((i, k) for i in self.agents if k in s[i]), cost) for k, cost in due.items()]
        return greatest_total([*limits.items(), *covering]) == sum(due.values())

    def states(self, rule):
        """Cheapest first, each with its cost."""
        return [(cost, s) for cost, s in self.ranked() if self.stable_under(rule, s)]


def greatest_total(limits):
    """The most that non-negative numbers add up to, if each given set of them has a limit. Simplex by Bland's rule."""
    names = sorted(set().union(*(group for group, _ in limits)))
    rows = [
        [*(Fraction(name in group) for name in names), *(Fraction(r == q) for q in range(len(limits))), Fraction(limit)]
        for r, (group, limit) in enumerate(limits)
    ]
    goal, basis = [1] * len(names) + [0] * (len(limits) + 1), list(range(len(names), len(names) + len(limits)))
    while (column := next((c for c, gain in enumerate(goal[:-1]) if gain > 0), None)) is not None:
        *_, r = min((row[-1] / row[column], basis[r], r) for r, row in enumerate(rows) if row[column] > 0)
        pivot, basis[r] = [x / rows[r][column] for x in rows[r]], column
        *rows, goal = (
            [x - row[column] * y for x, y in zip(row, pivot, strict=True)] if row[column] else row
            for row in (*rows, goal)
        )
        rows[r] = pivot
    return -goal[-1]
