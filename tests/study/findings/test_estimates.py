import math

import numpy as np
import pandas as pd
import pytest

from ixpgame.frontier.bounds import subsidy_limit
from ixpgame.study.findings.curve import subsidy_limits
from ixpgame.study.findings.experiments import experiments_of, given_tables
from ixpgame.study.findings.quantities import NOTABLE, POS, measure
from ixpgame.study.findings.sweeps import answer
from ixpgame.study.findings.wording import decimals, fixed, interval, percent
from ixpgame.study.summary.statistics import statistics
from made_up import games, write_study


def experiment(rows, **columns):
    (only,) = experiments_of(given_tables({"summary": pd.DataFrame(rows).assign(**columns)}))
    return only


def estimate(values, quantity=POS, seeds=True, family="random"):
    grid, count = ({}, len(values)) if seeds else ({"path": range(len(values))}, 0)
    rows = games("e", grid, count, lambda seed, path=None: values[path if seed is None else seed], family=family)
    return experiment(rows).overall(quantity, "single")


def measured(values):
    rows = games("e", {}, len(values), lambda seed: 1.0)
    return experiment(rows, mine=np.array(values, float)).overall(measure("mine"), "single")


def ci(found):
    return found.ci_lower, found.ci_upper


def test_more_grid_points_with_the_same_draws_do_not_narrow_the_interval():
    values = 1.2 + np.random.default_rng(0).random(12) / 4
    often = experiment(games("e", {"x": range(20)}, 12, lambda seed, x: values[seed])).overall(POS, "single")
    assert often.games == 240 and ci(often) == pytest.approx(ci(estimate(values)))


@pytest.mark.parametrize("seeds", [4, 30])
def test_the_interval_covers_the_true_mean_in_about_95_percent_of_samples(seeds):
    values = 1.2 + np.random.default_rng(1).gamma(9, 0.02, (300, seeds))
    found = experiment(games("e", {"x": range(300)}, seeds, lambda seed, x: values[x, seed])).cells(
        POS, "single", ["x"]
    )
    assert 0.92 <= ((found.ci_lower <= 1.38) & (found.ci_upper >= 1.38)).mean() <= 0.985


def test_many_seeds_are_resampled_in_bundles_with_the_same_interval():
    values = 1 + np.random.default_rng(2).random(12_345)
    found = estimate(values)
    assert found.games == len(values) and found.mean_lower == pytest.approx(values.mean())
    assert found.ci_upper - found.ci_lower == pytest.approx(2 * 1.96 * values.std() / len(values) ** 0.5, rel=0.1)


def test_an_unproven_game_enters_with_both_ends():
    found = estimate([1.0, (1.0, 1.6), 1.3])
    assert (found.games, found.unproven, found.mean_lower, found.mean_upper) == pytest.approx((3, 1, 1.1, 1.3))
    assert found.ci_lower == 1 and 1.3 < found.ci_upper <= 2
    assert estimate([1.0, (2.0, math.inf)]).ci_upper == math.inf


def test_files_are_resampled_and_other_games_without_a_seed_are_fixed():
    values = [1.4, 1.5, 1.55]
    assert math.isnan(estimate(values, seeds=False, family="sndlib").ci_lower)
    assert estimate(values, seeds=False, family="files") == estimate(values)


def test_seeds_that_agree_give_no_interval_but_a_share_of_none_is_still_uncertain():
    assert np.isnan(ci(estimate([1.0, 1.0, 1 + 2e-16]))).all()
    assert ci(estimate([1.0] * 10, NOTABLE)) == pytest.approx((0, 0.2775), abs=1e-4)


def test_a_measures_interval_stays_within_its_possible_values():
    assert 0.3 < measured([1, 1, 1, 1, 0]).ci_lower < 0.8 < measured([1, 1, 1, 1, 0]).ci_upper <= 1
    assert measured([0, 0, 0, 0, 5]).ci_lower == 0
    assert measured([-1, 0, 0, 0, 5]).ci_lower < -1
    found = measured([1, 3, math.inf, math.nan, math.nan])
    assert (found.games, found.infinite, found.missing, found.mean_lower, found.max_upper) == (2, 1, 2, 2, 3)


@pytest.mark.parametrize(
    ("means", "noise", "said"),
    [
        ([1.1, 1.3, 1.5, 1.2], 0, "is 1.1 at `opening` 0, rises to 1.5 at 2 and falls to 1.2 at 4."),
        ([1.5, 1.0, 1.0, 1.0], 0, "is 1.5 at `opening` 0, falls to 1 at 1 and stays near that up to 4."),
        ([1.0, 1.2, 1.3, 1.998], 0, "is 1 at `opening` 0 and rises to 1.998 at 4."),
        ([1.0, 1.0001, 1.0, 1.0], 0, "is between 1 and 1.001 at every value of `opening`."),
        ([1.2] * 4, 0, "is 1.2 at every value of `opening`."),
        (
            [1.2, 1.21, 1.2, 1.23],
            0.125,
            "stays between 1.2 and 1.23 as `opening` varies, and 2 seeds show no clear effect.",
        ),
        (
            [1.0816, 1.0825, 1.081, 1.083],
            0.05,
            "stays near 1.08 as `opening` varies, and 2 seeds show no clear effect.",
        ),
        ([1.0816, 1.0825, 1.082, 1.082], 0, "is near 1.08 at every value of `opening`."),
        ([1.2, 1.2, 1.2, 1.5], 0.01, "rises to 1.5 at 4, though 2 seeds are too few to be sure."),
    ],
)
def test_a_sentence_claims_only_the_changes_that_the_seeds_show(means, noise, said):
    levels = [0, 1, 2, 4]

    def pos(seed, opening):
        return means[levels.index(opening)] + noise * (-1) ** (seed + (opening == 4))

    rows = games("e", {"opening": levels}, 2, pos)
    (first, *_) = answer(experiment(rows), {}, briefly=False).findings
    assert first.startswith("In `e` (single mode), the mean PoS ") and first.endswith(said)


@pytest.mark.parametrize(
    ("bounds", "said"),
    [
        ((1.0, 1.5), "is between 1 and 1.5 in `open` (single mode), and within those bounds elsewhere."),
        ((1.125, 1.5), "ranges from 1.1 in `low` (single mode) to between 1.12 and 1.5 in `open` (single mode)."),
    ],
)
def test_a_range_of_means_covers_the_unproven_ones(bounds, said, tmp_path):
    means = {"low": 1.1, "high": 1.2, "open": bounds}
    rows = [row for name, pos in means.items() for row in games(name, {}, 2, lambda seed, pos=pos: pos)]
    assert write_study(tmp_path, rows)["answers"]["pos"]["findings"] == [f"The mean PoS {said}"]


def test_modes_that_agree_in_three_digits_share_a_number(tmp_path):
    rows = games("e", {}, 1, lambda _: 1.145284) + games("e", {}, 1, lambda _: 1.145288, ["multi"])
    assert "In `e`, the Δ / optimum is 3.63% in both modes." in write_study(tmp_path, rows)["headlines"]


@pytest.mark.parametrize(
    ("values", "texts"),
    [
        ([0.175, 0.008333, 0.06, 0, -1e-9, 0.07], ["0.175", "0.008", "0.060", "0.000", "0.000", "0.070"]),
        ([1234.5, 2, math.inf, math.nan], ["1234", "2", "∞", ""]),
        ([1.234e-9, 2e-9], ["1.23e-9", "2e-9"]),
    ],
)
def test_a_column_has_one_number_of_decimals(values, texts):
    assert [fixed(value, decimals(values, 3)) for value in values] == texts


def test_an_experiment_that_stops_varying_loses_its_sweep(tmp_path):
    for values, files in (([1, 2], 2), ([1], 0)):
        write_study(tmp_path, games("e", {"x": values}, 1, lambda seed, x: 1.0))
        assert len(list(tmp_path.glob("tables/sweeps/*"))) == files


@pytest.mark.parametrize("mode", ["single", "multi"])
def test_the_curve_for_columns_is_the_exact_one(mode):
    pos = np.random.default_rng(0).uniform(1, 2, 500)
    exact = [float(subsidy_limit(mode, value)) for value in pos]
    assert subsidy_limits([mode] * 500, pos) == pytest.approx(exact, abs=1e-14)


def test_a_printed_interval_contains_the_true_one():
    assert interval(1.00009, 1.00011) == "[1, 1.001]"
    assert interval(1.23456, 1.23456) == "1.235"
    assert (percent(0.12349, 0.12351), percent(-0.0001, math.inf)) == ("[12.3, 12.4]%", "[−0.1, ∞]%")


@pytest.mark.parametrize(("name", "size"), [("facilities_opened", "facilities"), ("agents_in_several", "agents")])
def test_the_interval_of_a_count_stays_within_the_games_of_its_grid_point(name, size):
    rows = games("e", {size: [2, 3]}, 2, lambda seed, **_: 1.0)
    found = experiment(rows, **{name: [1, 2, 1, 2], size: [2, 2, 3, 3]}).cells(measure(name), "single", [size])
    assert found.mean_lower.tolist() == [1.5, 1.5] and found.ci_upper.tolist() == [2, 3]


def test_the_statistics_count_the_games_of_a_rule_under_which_nothing_is_stable():
    rows = pd.DataFrame(games("e", {}, 3, lambda seed: 1.0))
    ruled = rows.assign(rule="pairwise", pos_lower=math.nan, pos_upper=math.nan)
    (only,) = experiments_of(given_tables({"summary": rows, "rules": ruled}))
    found = pd.concat(statistics(only)).query("quantity == 'pos under pairwise' and parameters == 'all'")
    assert found[["games", "missing"]].to_numpy().tolist() == [[0, 3]]
