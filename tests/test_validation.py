"""The script that measures the fit, on invented data."""

import runpy
import sys

import numpy as np

from brute import Brute, named
from ixpgame import import_metros, import_peeringdb
from samples import ROOT

DUMP, SCRIPT = ROOT / "data" / "invented_dump.json", str(ROOT / "validation" / "fit.py")


def test_the_shares_are_those_of_the_definitions(monkeypatch, capsys):
    pays, nothing, joins = [], [], []
    for game, observed, _ in import_metros(DUMP, min_networks=5, min_exchanges=2).values():
        opening, connections, pairs = (table.to_numpy()[:, :3].tolist() for table in game.to_frames())
        tables = {(a, b): cost for a, b, cost in connections}, {(a, b): cost for a, b, cost in pairs}
        brute, today = Brute({row[0]: row[1] for row in opening}, *tables, "multi"), named(observed)
        rises = {(i, k): brute.own(today, i, today[i] - {k}) - brute.own(today, i) for i in today for k in today[i]}
        pays += [rise >= 0 for rise in rises.values()]
        nothing += [rise == -brute.connection[key] for key, rise in rises.items()]
        joiners = brute.joiners(today)
        joins += [i in joiners for i in today]
    monkeypatch.setattr(sys, "argv", ["", str(DUMP), "--min-networks", "5"])
    runpy.run_path(SCRIPT, run_name="__main__")
    printed = [line.split(" | ")[1] for line in capsys.readouterr().out.splitlines()[-3:]]
    assert printed == [f"{np.mean(flags):.0%}" for flags in (pays, nothing, joins)]
    assert len(set(printed)) == 3


def test_shuffling_deals_the_same_choices_to_other_networks():
    game, observed, _ = import_peeringdb(DUMP, "Arcadia")
    shuffled = runpy.run_path(SCRIPT)["shuffled"](game, game.assignment(observed), np.random.default_rng(0))
    dealt = game.memberships(shuffled)
    assert dealt != observed and sorted(dealt.values()) == sorted(observed.values())
