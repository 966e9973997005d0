"""The paper's theorems against brute force, and the names in docs/paper.md against the code."""

import ast
import math
import re
from collections import Counter
from fractions import Fraction
from functools import cache

import numpy as np
import pytest

from brute import Brute, named
from ixpgame.game.costs import social_cost, worst_stable_cost
from ixpgame.game.deviations import Incentives
from ixpgame.solving.approximations.correlated import round_correlated
from ixpgame.solving.approximations.kleinberg_tardos import expected_cost
from ixpgame.solving.approximations.relaxation import relax
from ixpgame.solving.approximations.threshold import round_by_threshold
from ixpgame.solving.equilibrium.construction import construct
from ixpgame.solving.equilibrium.potential import minimise_potential
from ixpgame.solving.payments.doubling import doubling_strain
from ixpgame.solving.payments.peering import paid_peering
from ixpgame.solving.payments.subsidy import least_subsidy
from ixpgame.solving.payments.witnesses import witness_states
from ixpgame.study.summary.schemas import SCHEMAS
from samples import ROOT, both_modes, pair, small
from tense import tense

PAGE = ROOT / "docs" / "paper.md"


def free(costs):
    facilities, connections, pairs = costs
    return dict.fromkeys(facilities, 0), connections, pairs


@cache
def solved(mode):
    """Games with their reference and an optimum, which in many of them is not stable."""
    games = [pair(tense(seed, mode), mode) for seed in range(20)]
    found = [(game, brute, brute.ranked()[0][1]) for game, brute in games]
    assert sum(not brute.stable(optimum) for _, brute, optimum in found) >= 5
    return found


@cache
def triangle():
    """A multi-mode game with its optimum's cost and its fractional point, which opens half of each facility.

    Each of three pairs can meet at two of three facilities. Cutting one would cost more than any guarantee allows.
    """
    connections = {(f"{side}{e}", f"f{k}"): 0 for side in "ab" for e in range(3) for k in range(3) if k != e}
    costs = {f"f{k}": 1 for k in range(3)}, connections, {(f"a{e}", f"b{e}"): 1000 for e in range(3)}
    game, brute = pair(costs, "multi")
    point = relax(game, "multi").point
    assert point == pytest.approx(0.5)
    return game, brute.optimum(), point


def amounts(game, by_connection):
    names = map(game.connection_names, range(len(by_connection)))
    return [{"agent": i, "facility": k, "amount": x} for (i, k), x in zip(names, by_connection, strict=True) if x]


@both_modes
def test_theorem_4_1(mode):
    dearer = 0
    for seed in range(20):
        game, brute = pair(free(tense(seed, mode)), mode)
        end = named(game.memberships(minimise_potential(game, mode).assignment))
        assert brute.potential(end) == min(map(brute.potential, brute.assignments()))
        assert brute.stable(end) and brute.cost(end) <= 2 * brute.optimum()
        dearer += brute.cost(end) > brute.optimum()
    assert dearer >= 5


@both_modes
def test_theorem_4_2(mode):
    for game, brute, _ in solved(mode):
        assert worst_stable_cost(game) == pytest.approx(float(brute.worst_stable()))
    game, brute = pair(({"f": 0}, {("a", "f"): 0, ("b", "f"): 0}, {("a", "b"): 1}), mode)
    assert (brute.optimum(), brute.worst_stable(), worst_stable_cost(game)) == (0, 2, 2)


@both_modes
@pytest.mark.parametrize("alpha", [1, 1.25, 2])
def test_theorems_4_3_and_4_4(mode, alpha):
    for game, brute, optimum in solved(mode):
        state = construct(game, mode, game.assignment(optimum), alpha)
        end = named(game.memberships(state.assignment))
        assert brute.holds(end, amounts(game, state.prices), alpha=alpha)
        assert state.cost == pytest.approx(float(brute.cost(end)))
        assert Fraction(alpha) * brute.cost(end) <= 2 * brute.optimum()


@both_modes
def test_theorem_5_1(mode):
    for game, brute, optimum in solved(mode):
        peering = paid_peering(Incentives(game, mode, game.assignment(optimum)))
        received, between = np.zeros(len(peering.prices)), Counter()
        for payer, payee, amount in zip(peering.payer, peering.payee, peering.amount, strict=True):
            received[[payer, payee]] += -amount, amount
            between[frozenset(game.connection_names(end)[0] for end in (payer, payee))] += amount
        assert brute.holds(optimum, amounts(game, peering.prices), amounts(game, received))
        assert all(total <= brute.partners[i][j] for (i, j), total in between.items())


@both_modes
def test_theorem_5_2(mode):
    for seed, (game, _, optimum) in enumerate(solved(mode)):
        facilities, connections, pairs = tense(seed, mode)
        assert Brute(facilities, connections, {key: 2 * cost for key, cost in pairs.items()}, mode).stable(optimum)
        assert doubling_strain(game, mode, game.assignment(optimum)) <= 1


@both_modes
def test_lemma_5_2_1(mode):
    for game, brute, optimum in solved(mode):
        subsidy = least_subsidy(Incentives(game, mode, game.assignment(optimum)))
        paid = amounts(game, subsidy.payments)
        needs = {key: float(-value) for key, value in brute.values(optimum).items() if value < 0}
        assert {(row["agent"], row["facility"]): row["amount"] for row in paid} == pytest.approx(needs)
        assert brute.holds(optimum, amounts(game, subsidy.prices), paid)


def test_theorem_5_3():
    for game, brute, optimum in solved("single"):
        assignment = game.assignment(optimum)
        delta = least_subsidy(Incentives(game, "single", assignment)).total
        assert 5 * delta <= 5 * brute.optimum() - 2 * brute.best_stable()
        witnesses = witness_states(game, assignment)
        assert 4 * min(witnesses.potentials) <= 5 * witnesses.response_cost  # Lemma 5.3.1 with τ = 5/2


def test_theorem_7_1():
    fractional = 0
    for seed in range(12):
        game, brute = pair(free(small(seed, "single", "frustrated")), "single")
        point = relax(game, "single").point
        assert brute.optimum() * (1 - 1e-9) <= expected_cost(game, point) <= 2 * brute.optimum()
        fractional += bool(np.any(point % 1))
    assert fractional >= 3


def test_theorem_7_2():
    game, optimum, point = triangle()
    assert optimum < social_cost(game, round_by_threshold(game, point)) <= (len(game.facilities) + 1) * optimum


def test_theorem_7_3():
    game, optimum, point = triangle()
    rng, limit = np.random.default_rng(0), 20 * math.log(10 * len(game.agents)) * optimum
    assert np.mean([social_cost(game, round_correlated(game, point, rng)) <= limit for _ in range(200)]) >= 0.7


def rows():
    """The cells of the page's tables: number, claim, function, rule, column and test."""
    lines = [line for line in PAGE.read_text(encoding="utf-8").splitlines() if re.match(r"\| [A-Z]", line)]
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in lines]


def defined(path):
    """The functions of a file, and its methods as `Class.method`."""
    body = ast.parse(path.read_text(encoding="utf-8")).body
    owners = [("", body), *((f"{node.name}.", node.body) for node in body if isinstance(node, ast.ClassDef))]
    return {prefix + node.name for prefix, nodes in owners for node in nodes if isinstance(node, ast.FunctionDef)}


def test_the_page_has_every_theorem_and_algorithm():
    numbers = " ".join(row[0] for row in rows())
    counts = {4: 4, 5: 3, 6: 5, 7: 3}
    theorems = {f"{section}.{number + 1}" for section, count in counts.items() for number in range(count)}
    assert theorems <= set(re.findall(r"[\d.]+", numbers))
    assert "Algorithm 1" in numbers and "Algorithm 2" in numbers


def test_all_that_the_page_names_exists():
    rules = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "workflow" / "rules").glob("*.smk"))
    for number, _, functions, rule, columns, tests in rows():
        for cell in (functions, tests):
            for link in cell.split(", "):
                name, path = re.fullmatch(r"\[`(.+)`\]\((.+)\)", link).groups()
                assert name in defined(PAGE.parent / path), (number, name)
        assert re.search(rf"^\s*rule {rule.strip('`')}:", rules, re.MULTILINE), (number, rule)
        for column in columns.split(", "):
            table, _, name = column.strip("`").rpartition(".")
            assert name in SCHEMAS[table or "summary"], (number, column)
