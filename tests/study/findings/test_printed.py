"""Every printed figure, against a computation from the Parquet files that shares no code with the library."""

import html
import json
import math
import re
from decimal import Decimal
from statistics import fmean

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from matplotlib.figure import Figure
from scipy import stats

import ixpgame
from made_up import VALUES, odd_study, write_study

NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?"
VALUE = rf"(between {NUMBER}%? and {NUMBER}%?|{NUMBER}%?)"
METHODS = {"Kleinberg–Tardos": "kleinberg_tardos", "Kleinberg–Tardos + local search": "kleinberg_tardos_cleaned"}
NAMES = {"PoS": "pos", "Δ / optimum": "delta_ratio"} | METHODS
LIMITS = {"pos": (1, 2), "delta_ratio": (0, 0.5)}


class Study:
    def __init__(self, folder, seed):
        self.folder, self.overview = folder, write_study(folder, *odd_study(seed))
        self.games, self.roundings = (
            pq.read_table(folder / f"{n}.parquet").to_pylist() for n in ("summary", "roundings")
        )
        self.statistics = pq.read_table(folder / "statistics.parquet").to_pylist()

    def games_at_points(self):
        return {(game["experiment"], game["mode"], game["parameters"]) for game in self.games}

    def values(self, quantity, experiment, mode, point=None, fractional=False):
        """The seed and the two bounds of each game whose parameters read as in `point`."""
        quantity = NAMES.get(quantity, quantity)
        rows, ends = self.games, ["mine"] * 2 if quantity == "mine" else [f"{quantity}_lower", f"{quantity}_upper"]
        if ends[0] not in rows[0]:
            own = sorted(
                (row for row in self.roundings if row["method"] == quantity), key=lambda row: row["opening_costs"]
            )
            rows = list({(row["experiment"], row["instance"], row["mode"]): row for row in own}.values())
            rows, ends = [row for row in rows if row["fractional"] or not fractional], ["ratio_lower", "ratio_upper"]
        return [
            (row["seed"], *map(row.get, ends))
            for row in rows
            if (row["experiment"], row["mode"]) == (experiment, mode)
            and all(spelt(json.loads(row["parameters"])[name]) == text for name, text in (point or {}).items())
        ]

    def table(self, name):
        page = (self.folder / f"tables/{name}.html").read_text()
        rows = [re.findall("<t[hd]>(.*?)</t[hd]>", row) for row in page.split("<tr")[1:]]
        return [list(zip(map(html.unescape, rows[0]), map(html.unescape, row), strict=True)) for row in rows[1:]]


@pytest.fixture(scope="module", params=[*range(4), *(pytest.param(n, marks=pytest.mark.slow) for n in range(4, 8))])
def study(request, tmp_path_factory):
    return Study(tmp_path_factory.mktemp("results"), request.param)


def spelt(value):
    return value if isinstance(value, str) else json.dumps(value)


def finite(values):
    return [one for one in values if one[1] is not None and math.isfinite(one[1])]


def mean(values, of=fmean):
    return [of(one[end] for one in finite(values)) for end in (1, 2)] if finite(values) else None


def counts(values):
    missing = sum(one[1] is None for one in values)
    return {"games": len(finite(values)), "infinite": len(values) - len(finite(values)) - missing, "missing": missing}


def reads(text, bounds, *, in_column=False):
    """Whether the text is the number to the digits that it shows, or an interval that holds the bounds and no more.

    It must show two digits, unless its column sets the decimals.
    """
    printed = [Decimal(one) for one in re.findall(NUMBER, text)]
    if bounds is None or not printed:
        return bounds is None and not printed
    lower, upper = ((100 if "%" in text else 1) * end for end in bounds)
    steps = [min(10.0 ** one.as_tuple().exponent, 1 if in_column else abs(float(one)) / 10) + 1e-9 for one in printed]
    if len(printed) == 1:
        return all(abs(float(printed[0]) - end) <= steps[0] / 2 + 1e-9 for end in (lower, upper))
    return -1e-9 <= lower - float(printed[0]) <= steps[0] and -1e-9 <= float(printed[1]) - upper <= steps[1]


def cell_reads(text, bounds):
    return reads(text, bounds, in_column=True)


def check_interval(found, values, limits):
    """No narrower than Student's interval on the seeds, little wider than that or the bootstrap's, and possible."""
    by_seed = {}
    for seed, *ends in finite(values):
        by_seed.setdefault(seed, []).append(ends)
    sums, sizes = (
        np.array([np.sum(one, axis=0) for one in by_seed.values()]),
        np.array(list(map(len, by_seed.values()))),
    )
    if len(by_seed) < 2 or np.ptp(sums / sizes[:, None], axis=0).max() < 1e-12:
        assert np.isnan(found).all()
        return
    centre, drawn = (
        sums.sum(axis=0) / sizes.sum(),
        np.random.default_rng(1).integers(len(sizes), size=(4000, len(sizes))),
    )
    margin = stats.t.ppf(0.975, len(sizes) - 1) * stats.sem(sums - centre * sizes[:, None]) / sizes.mean()
    resampled = np.quantile(sums[drawn].sum(axis=1) / sizes[drawn].sum(axis=1)[:, None], [0.01, 0.99], axis=0)
    inner = np.clip([centre[0] - margin[0], centre[1] + margin[1]], *limits)
    outer = np.clip([min(inner[0], resampled[0, 0]), max(inner[1], resampled[1, 1])], *limits)
    assert outer[0] - 1e-9 <= found[0] <= inner[0] + 1e-9 and inner[1] - 1e-9 <= found[1] <= outer[1] + 1e-9


def test_the_statistics_are_those_of_each_experiments_own_games(study):
    table = pd.read_parquet(study.folder / "statistics.parquet")
    assert len(table.query("quantity == 'pos' and parameters != 'all'")) == len(study.games_at_points())
    for row in table[
        table.quantity.isin(["pos", "delta_ratio", "mine", "own", "kleinberg_tardos", "threshold"])
    ].itertuples():
        point = {} if row.parameters == "all" else {k: spelt(v) for k, v in json.loads(row.parameters).items()}
        values = study.values(row.quantity, row.experiment, row.mode, point)
        assert {name: getattr(row, name) for name in counts(values)} == counts(values)
        for name, of in (("mean", fmean), ("max", max)):
            found = [getattr(row, f"{name}_lower"), getattr(row, f"{name}_upper")]
            assert found == pytest.approx(mean(values, of) or [math.nan] * 2, nan_ok=True)
        if row.quantity in LIMITS:
            assert row.unproven == sum(lower != upper for _, lower, upper in values)
            check_interval([row.ci_lower, row.ci_upper], values, LIMITS[row.quantity])
        elif row.quantity == "mine":
            assert not row.ci_lower < 0 and not (
                row.ci_upper > 1 and all(game["mine"] in (0, 1) for game in study.games)
            )


@pytest.mark.parametrize("name", ["pos", "tradeoff", "approximation", "measures", "growth", "threshold"])
def test_a_table_by_experiment(study, name):
    for row in map(dict, study.table(name)):
        quantity = row.get("what") or row.get("measure") or ("delta_ratio" if name == "tradeoff" else "pos")
        point = dict(part.split(" ", 1) for part in row["grid point"].split(", ")) if "grid point" in row else {}
        if quantity == "whole relaxation":
            method = "threshold" if row["mode"] == "multi" else "kleinberg_tardos"
            every, needed = (
                len(study.values(method, row["experiment"], row["mode"], {}, only)) for only in (False, True)
            )
            assert row["games"] == str(every) and cell_reads(row["mean"], [1 - needed / every] * 2)
        elif quantity.endswith("free facilities") or quantity in ("facilities_opened", "agents_in_several"):
            continue
        else:
            values = study.values(quantity, row["experiment"], row["mode"], point, row.get("in games") == "fractional")
            assert {key: int(row.get(key, 0)) for key in counts(values)} == counts(values)
            assert cell_reads(row["mean"], mean(values)) and cell_reads(row["largest"], mean(values, max)), row
            if quantity in LIMITS and not point:
                check_printed_interval(study, row["95% CI"], quantity, row["experiment"], row["mode"], None)


def check_printed_interval(study, text, quantity, experiment, mode, point):
    """It is that of the statistics, which the first test holds to the games."""
    (row,) = (
        row
        for row in study.statistics
        if (row["quantity"], row["experiment"], row["mode"]) == (NAMES.get(quantity, quantity), experiment, mode)
        and (row["parameters"] == "all") == (point is None)
        and all(spelt(json.loads(row["parameters"])[name]) == value for name, value in (point or {}).items())
    )
    assert cell_reads(text, None if row["ci_lower"] is None else [row["ci_lower"], row["ci_upper"]])


@pytest.mark.parametrize("experiment", ["pos", "b"])
def test_a_sweeps_table(study, experiment):
    rows = study.table(f"sweeps/{experiment}")
    assert len(rows) == sum(key[0] == experiment for key in study.games_at_points())
    for column in list(zip(*rows, strict=True))[[name for name, _ in rows[0]].index("games") + 1 :]:
        figures = [Decimal(one) for _, text in column for one in re.findall(NUMBER, text.partition("(")[0])]
        assert len({one.as_tuple().exponent for one in figures}) <= 1, column
        assert not any(figures) or len(max(figures, key=abs).as_tuple().digits) >= 3, column
        assert not any(re.match(r"\[[^,]*, ", text) for _, text in column), "an interval may break"
    for row in rows:
        split = [name for name, _ in row].index("mode")
        point, mode, games = dict(row[:split]), row[split][1], row[split + 1][1]
        assert int(games) == len(study.values("pos", experiment, mode, point))
        for (before, _), (name, text) in zip(row[split + 1 :], row[split + 2 :], strict=False):
            if name == "95% CI":
                check_printed_interval(study, text, before, experiment, mode, point)
                continue
            values, (figure, _, apart) = study.values(name, experiment, mode, point), text.partition("(")
            assert cell_reads(figure, mean(values)), row
            left_out = {kind: int(count) for count, kind in re.findall(r"(\d+) (\w+)", apart)}
            assert left_out == {kind: count for kind, count in counts(values).items() if count and kind != "games"}


@pytest.mark.parametrize("experiment", ["pos", "b"])
def test_a_sweeps_sentences(study, experiment):
    findings = study.overview["answers"][f"sweeps/{experiment}"]["findings"]
    varied = json.loads(next(game["parameters"] for game in study.games if game["experiment"] == experiment))
    assert all(any(f"`{name}`" in one and "PoS" in one for one in findings) for name in varied if name != "fixed")
    for finding in findings:
        modes = re.match(r"In `\w+` \((\w+) mode", finding)[1].replace("both", "single multi").split()
        name = re.search("PoS|Δ / optimum|Kleinberg–Tardos|threshold|mine|own(?=`)", finding)[0]
        for mode in modes:
            check_sentence(finding, lambda point, mode=mode, name=name: study.values(name, experiment, mode, point))


def check_sentence(text, values):
    text = re.sub(r"over all values of .*?, the|, though .*", "", text.partition("), ")[2]).removesuffix(".")
    if "leaves out" in text:
        assert all(counts(values({}))[kind] == int(count) for count, kind in re.findall(r"(\d+) (\w+)", text))
    elif flat := re.search(rf"is (?:near )?{VALUE} (at every|wherever)", text):
        assert reads(flat[1], mean(values({}))), text
    elif flat := re.search(rf"stays (?:at |near )?{VALUE} as (.*) var", text):
        means = [
            mean(values({name: spelt(level)})) for name in re.findall(r"`(\w+)`", flat[2]) for level in VALUES[name]
        ]
        assert reads(flat[1], [min(min(filter(None, means))), max(one[1] for one in means if one)]), text
    else:
        parameter, before = re.search(r"at `(\w+)`", text)[1], None
        steps = re.findall(
            rf"(is|rises to|falls to|reaches|from|to) {VALUE} at (.+?)(?=,? (?:and )?(?:is|rises|falls|stays|to) |$)",
            text,
        )
        assert steps, text
        for verb, value, place in steps:
            point = dict(re.findall(r"`(\w+)` (.+?)(?=, `| and `|$)", place)) or {parameter: place}
            found = mean(values(point))
            assert reads(value, found), text
            assert (verb != "rises to" or found[0] > before[1]) and (verb != "falls to" or found[1] < before[0]), text
            before = found


def test_the_opening_sentences_and_the_worst_games(study):
    for question, quantity in (("pos", "pos"), ("tradeoff", "delta_ratio")):
        text = study.overview["answers"][question]["findings"][0]
        means = re.findall(rf"{VALUE} in `(\w+)` \((\w+) mode", text)
        assert means or "in each experiment" in text
        for value, experiment, mode in means:
            assert reads(value, mean(study.values(quantity, experiment, mode))), text
        for experiment, mode, value in re.findall(rf"largest in `(\w+)` \((\w+) mode\) is {VALUE}", text):
            assert reads(value, mean(study.values(quantity, experiment, mode), max)), text
    for text in study.overview["answers"]["approximation"]["findings"]:
        place = re.match(r"In `(\w+)` \((\w+) mode", text).groups()
        if "your algorithm" in text:
            found, values = re.search(rf"costs {VALUE} times", text), study.values("own", *place)
            assert reads(found[1] if found else "", mean(values))
            assert (f"infinite ratio in {counts(values)['infinite']} " in text) == bool(counts(values)["infinite"])
            continue
        method = re.search("There (.*?) rounding", text)[1]
        every, needed = (study.values(method, *place, {}, only) for only in (False, True))
        assert f"in {len(needed)} of {len(every)} games" in text
        assert reads(re.search(rf"costs {VALUE} times", text)[1], mean(needed))
        assert len(every) == len(needed) or reads(re.search(rf"alone gives {VALUE}", text)[1], mean(every))
    for row in map(dict, study.table("worst_games")):
        worst = max(
            (game for game in study.games if game["experiment"] == row["experiment"]), key=lambda g: g["pos_lower"]
        )
        assert (row["game"], row["mode"]) == (worst["instance"], worst["mode"])
    assert study.overview["games"] == len({(game["experiment"], game["instance"]) for game in study.games})


def test_the_drawn_means(study):
    results = ixpgame.read_results(study.folder)
    games = [game for game in study.games if game["experiment"] == "b"]
    mode, names = games[0]["mode"], list(json.loads(games[0]["parameters"]))[:-1]
    ax = ixpgame.plot.sweep(results, "pos", names[0], "b", ax=Figure().subplots(), mode=mode)
    levels = list(dict.fromkeys(json.loads(game["parameters"])[names[0]] for game in games))
    levels = levels if isinstance(levels[0], str | bool) else sorted(levels)
    lines = [line for line in ax.lines if len(line.get_xdata()) and not line.get_label().startswith("_")]
    assert len(lines) * len(levels) == len({game["parameters"] for game in games})
    for line in lines:
        point = dict(part.split(" ", 1) for part in line.get_label().split(", ")) if names[1:] else {}
        point = {name: text.strip() for name, text in point.items()}
        expected = [mean(study.values("pos", "b", mode, point | {names[0]: spelt(level)}))[0] for level in levels]
        assert line.get_ydata() == pytest.approx(expected)
    if names[1:]:
        ax = ixpgame.plot.sweep(results, "pos", names[:2], "b", ax=Figure().subplots(), mode=mode)
        across, down = ([label.get_text().strip() for label in axis.get_ticklabels()] for axis in (ax.xaxis, ax.yaxis))
        expected = [[mean(study.values("pos", "b", mode, {names[0]: x, names[1]: y}))[0] for x in across] for y in down]
        assert np.asarray(ax.collections[0].get_array()) == pytest.approx(np.array(expected))
