import networkx as nx
import numpy as np
import pytest

from ixpgame.solving.payments import circulation
from ixpgame.support.arrays import totals


@pytest.mark.parametrize("style", ["whole", "real", "mixed"])
def test_both_methods_move_as_little(style, monkeypatch):
    outcomes = set()
    for seed in range(25):
        rng = np.random.default_rng(seed)
        first, second = np.array(np.triu_indices(14, 1))[:, rng.random(91) < 0.25]
        value, capacity = 1.0 * rng.integers(-5, 9, 14), 1.0 * rng.integers(1, 7, len(first))
        if style != "whole":
            value, capacity = (
                part * (1 + rng.random(len(part))) * rng.choice([1, 1e-30] if style == "mixed" else [1], len(part))
                for part in (value, capacity)
            )
        single = circulation.circulate(value, first, second, capacity)
        with monkeypatch.context() as patch:
            patch.setattr(circulation, "FEW_PAIRS", 0)
            found = circulation.circulate(value, first, second, capacity)
        assert found.coalition.tolist() == single.coalition.tolist()
        assert (np.abs(found.amount) <= capacity).all()
        assert found.left == pytest.approx(value - totals(first, found.amount, 14) + totals(second, found.amount, 14))
        if not len(found.coalition):
            assert found.left.min() >= 0
            assert np.abs(found.amount).sum() == pytest.approx(np.abs(single.amount).sum(), rel=1e-14)
        outcomes.add(bool(len(found.coalition)))
    assert outcomes == {True, False}


def test_single_paths_move_as_little_as_the_network_simplex():
    detours = 0
    for seed in range(150):
        rng = np.random.default_rng(seed)
        first, second = np.array(np.triu_indices(12, 1))[:, rng.random(66) < 0.3]
        value, capacity = rng.integers(-6, 9, 12), rng.integers(1, 7, len(first))
        graph = nx.DiGraph()
        graph.add_node("rest", demand=int(value.sum()))
        for member, amount in enumerate(value.tolist()):
            graph.add_node(member, demand=-amount)
            graph.add_edge(member, "rest", capacity=max(amount, 0))
        for one, other, limit in zip(first.tolist(), second.tolist(), capacity.tolist(), strict=True):
            graph.add_edges_from([(one, other), (other, one)], capacity=limit, weight=1)
        found = circulation.circulate(1.0 * value, first, second, 1.0 * capacity)
        if len(found.coalition):
            with pytest.raises(nx.NetworkXUnfeasible):
                nx.network_simplex(graph)
        else:
            least = nx.network_simplex(graph)[0]
            assert np.abs(found.amount).sum() == least
            detours += least > -value[value < 0].sum()
    assert detours > 20
