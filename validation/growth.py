"""Does the model, given an earlier dump, predict who joined where by the time of the atlas?

Each network's other exchanges are ranked by a score from the earlier year, and as many are taken as it really added.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
from public_data import Atlas, membership_matrix, usual_partners
from scipy.optimize import minimize
from scipy.special import expit
from scoring import FOLDS, folds, scores

from ixpgame import Market
from ixpgame.data.importers.options import PeeringdbOptions
from ixpgame.data.importers.peeringdb.sizes import PORT_LOAD, port_scale
from ixpgame.support.arrays import Floats, Ints, Mask
from ixpgame.support.geometry import distances

RIVAL = "plain: usual partners there"
_MODEL = ("worth", "unmet", "unmet partners")
TUNED = {
    "plain: size and distance": ("size",),
    RIVAL: ("partners",),
    "model: tuned": _MODEL,
    "both together": ("size", "partners", *_MODEL),
}
"""What each tuned rule sees, besides the distance and the network's number of memberships."""


def growth_scores(earlier: list[Market], atlas: Atlas) -> Iterator[dict[str, Any]]:
    metros = [market for market in earlier if atlas.points.keys() & set(market.game.facilities)]
    networks = sorted({network for market in metros for network in market.game.agents})
    known = features(metros, networks, atlas.points)
    exchanges = [exchange for market in metros for exchange in market.game.facilities]
    metro = np.repeat(np.arange(len(metros)), [len(market.game.facilities) for market in metros])
    later = np.array([[network in atlas.members.get(key, ()) for key in exchanges] for network in networks])
    alive = set().union(*atlas.members.values())
    lasting = np.outer([name in alive for name in networks], [bool(atlas.members.get(key)) for key in exchanges])
    open_to = lasting & (known["member"] == 0)

    far, count = np.log1p(known["km"] / 100), np.log(known["memberships"])
    common = [far, count, far * count, known["here"]]
    rules = {"chance": 0 * far, "plain: size": known["size"], "model: worth over cost": known["worth"] / known["cost"]}
    for rule, names in TUNED.items():
        columns = [*common, *(np.log1p(known[name]) for name in names)]
        rules[rule] = held_out(np.stack(columns, axis=-1), later, open_to, folds(len(metros))[metro])
    for test, among in (("who joined where", open_to), ("who joined where, at home", open_to & (known["here"] > 0))):
        added = np.bincount(metro, (later & among).sum(axis=0))
        right = {rule: np.bincount(metro, hits(score, later, among).sum(axis=0)) for rule, score in rules.items()}
        yield from scores(test, {rule: np.column_stack([found, added]) for rule, found in right.items()}, RIVAL)


def features(metros: list[Market], networks: list[str], points: dict[str, tuple[float, float]]) -> dict[str, Floats]:
    """Networks by exchanges, from the earlier year alone. A newcomer brings its median size in other metros."""
    row, prices = {network: i for i, network in enumerate(networks)}, PeeringdbOptions()
    size, joined = np.zeros((len(metros), len(networks))), []
    for market, sizes in zip(metros, size, strict=True):
        assert market.game.provenance is not None
        rows = [row[network] for network in market.game.agents]
        sizes[rows] = [market.game.provenance.traffic[network] for network in market.game.agents]
        joined.append(np.zeros((len(networks), len(market.game.facilities))))
        joined[-1][rows] = membership_matrix(market)
    centres = np.array([np.median([points[k] for k in m.game.facilities if k in points], axis=0) for m in metros])
    between = distances(centres, centres, geographic=True)
    kilometres = np.array([between[own > 0].min(axis=0) for own in size.T]).T
    usual = np.array([np.median(own[own > 0]) for own in size.T])
    everywhere = np.hstack(joined)
    partners = 100 * usual_partners(everywhere, everywhere.sum(axis=0))

    columns = defaultdict(list)
    for sizes, members, km in zip(size, joined, kilometres, strict=True):
        own, unmet = np.where(sizes > 0, sizes, usual)[:, None], members @ members.T == 0
        total = sizes.sum() + own - sizes[:, None]
        traffic = own * sizes / np.maximum(total - np.minimum(own, sizes), 1)  # as in the importer, with every pair
        scale = np.array([port_scale([speed]) for speed in own[:, 0] / PORT_LOAD])
        for name, values in {
            "member": members,
            "memberships": everywhere.sum(axis=1, keepdims=True),
            "km": km[:, None],
            "here": (sizes > 0)[:, None],
            "size": members.sum(axis=0),
            "partners": partners @ members,
            "worth": prices.transit_price * (traffic * unmet) @ members,
            "cost": (scale * (prices.port_price + prices.transport_price * km / 1000))[:, None],
            "unmet": unmet @ members,
            "unmet partners": (partners * unmet) @ members,
        }.items():
            columns[name].append(values * np.ones_like(members))
    return {name: np.hstack(parts) for name, parts in columns.items()}


def held_out(columns: Floats, truth: Mask, among: Mask, fold: Ints) -> Floats:
    """Log-odds of joining. Those of an exchange come from a logistic regression on the metros of the other folds."""
    columns = np.dstack([np.ones(truth.shape), columns])

    def loss(weights: Floats, x: Floats, y: Mask) -> tuple[float, Floats]:
        odds = x @ weights
        return np.logaddexp(0, odds).sum() - odds @ y + weights @ weights / 2, (expit(odds) - y) @ x + weights

    odds = np.zeros(truth.shape)
    for scored in range(FOLDS):
        tuning = among & (fold != scored)
        weights = minimize(loss, np.zeros(columns.shape[-1]), (columns[tuning], truth[tuning]), jac=True).x
        odds[:, fold == scored] = columns[:, fold == scored] @ weights
    return odds


def hits(score: Floats, truth: Mask, among: Mask) -> Mask:
    """The true entries among each row's best, of which it gets as many as it has true ones. Ties fall at random."""
    order = np.lexsort((np.random.default_rng(0).random(score.shape), -score, ~among))
    return truth & among & (np.argsort(order) < (truth & among).sum(axis=1, keepdims=True))
