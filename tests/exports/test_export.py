"""Each export, read by the program that it is for."""

import subprocess
from fractions import Fraction
from urllib.parse import unquote

import highspy
import numpy as np
import pytest

import ixpgame
from brute import Brute
from ixpgame import Game, InputError
from ixpgame.cli import main
from samples import ROOT, both_modes, small

NAMES = [
    "End",
    "1e5 x",
    'q"\\',
    "a\nSubject To",
    "Zürich 東京",
    r"}\input{x}%$&#_^~",
    "(none)",
    "a+b",
    "x" * 900,
    " s  ",
]
AWKWARD = Game.from_arrays(
    NAMES[:5],
    NAMES[5:],
    [1, 2, 0.1, 1e-7, 3e20],
    ([0, 1, 1, 2, 3, 3], [0, 0, 1, 1, 2, 3], [0, 1, 0.2, 1 / 3, 0, 2]),
    ([0, 1, 3], [1, 2, 4], [4, 5, 7]),
    '*\n\\ " }',
)


def by_highs(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    values = dict(zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True))
    return highs.getObjectiveValue(), [name.split("_") for name, value in values.items() if value > 0.5]


@both_modes
@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_highs_finds_the_optimum_and_its_assignment(suffix, mode, tmp_path):
    for seed in (0, 1, 2, 4):
        costs = small(seed, mode)
        game = Game.from_costs(*costs)
        ixpgame.export(game, tmp_path / f"game{suffix}", mode)
        objective, chosen = by_highs(tmp_path / f"game{suffix}")
        assignment = {}
        for _, i, k in (name for name in chosen if name[0] == "join"):
            assignment.setdefault(game.agents[int(i) - 1], []).append(game.facilities[int(k) - 1])
        assert objective == pytest.approx(float(Brute(*costs, mode).optimum()), rel=1e-9)
        assert objective == pytest.approx(ixpgame.social_cost(game, assignment), rel=1e-9)


@both_modes
@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_names_do_no_harm_and_a_pair_that_cannot_meet_counts(suffix, mode, tmp_path):
    ixpgame.export(AWKWARD, path := tmp_path / f"game{suffix}", mode)
    expected = 14 + (1 + 1 + 2 + 0.2 + 1 / 3 if mode == "multi" else 2 + 0.2 + 1 / 3 + 8)
    assert by_highs(path)[0] == pytest.approx(expected, rel=1e-12)
    assert max(map(len, path.read_text().splitlines())) <= 80


@pytest.mark.slow
@pytest.mark.parametrize(("suffix", "flag"), [(".lp", "--lp"), (".mps", "--freemps")])
def test_cbc_and_glpk_read_the_program_too(suffix, flag, tmp_path):
    game = ixpgame.read_game(ROOT / "data/example")
    ixpgame.export(game, path := tmp_path / f"game{suffix}")
    subprocess.run(["cbc", path, "solve", "solution", tmp_path / "cbc"], check=True, capture_output=True)
    subprocess.run(["glpsol", flag, path, "-o", tmp_path / "glpk"], check=True, capture_output=True)
    optimum = ixpgame.solve(game, only=["optimum"]).optimum.cost
    assert float((tmp_path / "cbc").read_text().splitlines()[0].split()[-1]) == pytest.approx(optimum)
    assert float((tmp_path / "glpk").read_text().split("social_cost = ")[1].split()[0]) == pytest.approx(optimum)


def bill(brute, state, agent):
    shares = (Fraction(brute.opening[k], sum(k in chosen for chosen in state.values())) for k in state[agent])
    return brute.own(state, agent) + sum(shares)


@pytest.mark.slow
@both_modes
@pytest.mark.parametrize("seed", [0, 5, 6])
def test_gambit_lists_the_states_that_are_stable_under_equal_shares(seed, mode, tmp_path):
    import pygambit

    costs = small(seed, mode)
    brute = Brute(*costs, mode)
    ixpgame.export(Game.from_costs(*costs), tmp_path / "game.nfg", mode)
    read = pygambit.read_nfg(str(tmp_path / "game.nfg"))
    found = set()
    for profile in pygambit.nash.enumpure_solve(read).equilibria:
        labels = [next(label for label, chance in profile[i] if chance) for i in brute.agents]
        state = {i: frozenset(label.split("+")) - {"(none)"} for i, label in zip(brute.agents, labels, strict=True)}
        assert [-profile.payoffs[i] for i in brute.agents] == [bill(brute, state, i) for i in brute.agents]
        found.add(tuple(state.values()))
    assert found == {
        tuple(s.values())
        for s in brute.assignments()
        if all(bill(brute, s, i) <= bill(brute, s | {i: t}, i) for i in brute.agents for t in brute.strategies[i])
    }


@pytest.mark.slow
def test_gambit_takes_any_names(tmp_path):
    import pygambit

    ixpgame.export(AWKWARD, tmp_path / "game.nfg", "multi")
    assert [unquote(label) for label in pygambit.read_nfg(str(tmp_path / "game.nfg")).players] == list(AWKWARD.agents)


def test_payoffs_are_exact_with_the_first_agent_changing_fastest(tmp_path):
    game = Game.from_costs({"f": 1}, {("a", "f"): 0.1, ("b", "f"): 0}, {("a", "b"): 0.6})
    ixpgame.export(game, tmp_path / "game.nfg")
    table = (tmp_path / "game.nfg").read_text().splitlines()[-4:]
    assert table == ["-3/5 -3/5", "-17/10 -3/5", "-3/5 -8/5", "-3/5 -1/2"]


@pytest.mark.slow
def test_pdflatex_sets_the_picture_within_the_page(tmp_path):
    largest = ixpgame.generate("random", 0, agents=20, facilities=5, degree=3)
    for name, game in (("awkward", AWKWARD), ("largest", largest)):
        ixpgame.export(game, tmp_path / f"{name}.tex")
    body = r"\noindent\input{awkward}\newpage\noindent\input{largest}"
    (tmp_path / "main.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{tikz}}\begin{{document}}{body}\end{{document}}"
    )
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "main"], cwd=tmp_path, capture_output=True, text=True, input=""
    )
    assert done.returncode == 0, done.stdout
    assert "Overfull" not in done.stdout
    text = subprocess.run(["pdftotext", "-raw", "main.pdf", "-"], cwd=tmp_path, capture_output=True, text=True).stdout
    assert all(word in "".join(text.split()) for word in ("SubjectTo", r"}\input{x}%$&#", "0.333333"))


@pytest.mark.parametrize(
    ("suffix", "message"),
    [
        (".nfg", r"about 3\.0e\+\d+ payoffs.*limit is 2,000,000"),
        (".tex", "300 agents, and the limit is 20"),
        (".lp", r"[\d,]+ possible variables, and the limit is 2,000,000"),
        (".txt", r"must end in \.lp, \.mps, \.nfg, \.tex"),
    ],
)
def test_a_game_that_is_too_large_is_refused_and_nothing_is_written(suffix, message, tmp_path):
    game = Game.from_matrices(np.ones(99), np.ones((300, 99)), 1 - np.eye(300))
    with pytest.raises(InputError, match=message):
        ixpgame.export(game, tmp_path / "new" / f"game{suffix}")
    assert list(tmp_path.iterdir()) == []


def test_the_command_writes_what_python_does(tmp_path):
    assert main(["export", str(ROOT / "data/example"), "--mode", "multi", "--out", str(tmp_path / "a.LP")]) == 0
    ixpgame.export(ixpgame.read_game(ROOT / "data/example"), tmp_path / "b.lp", "multi")
    assert (tmp_path / "a.LP").read_bytes() == (tmp_path / "b.lp").read_bytes()
    assert main(["export", str(ROOT / "data/example"), "--out", str(tmp_path / "b.lp/c.lp")]) == 2
