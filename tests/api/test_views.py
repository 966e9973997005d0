"""Results are the plain dictionaries that were released, with attributes, frames and a short form on top."""

import copy
import json
import pickle
from typing import get_type_hints

import pytest
import yaml

from ixpgame import Game, check, read_game, solve
from ixpgame.analysis.parts import PARTS
from ixpgame.api.results.views import Memberships, Result, View
from ixpgame.support.registry import MEASURES
from samples import EDGE_CASES, ROOT


@pytest.fixture(scope="module")
def results():
    game = read_game(ROOT / "data" / "example")
    return solve(game, only=PARTS), check(game, {"Danube Net": "Milan", "Etna Telecom": "Milan"})


def test_a_result_survives_json_yaml_pickle_and_copying(results):
    for result in results:
        assert json.loads(json.dumps(result)) == yaml.safe_load(yaml.safe_dump(dict(result))) == result
        for twin in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
            assert (twin, type(twin)) == (result, type(result))
        assert type(result["optimum"]) is dict


def test_every_key_is_an_annotated_attribute_with_an_equal_value(results):
    def walk(value):
        if isinstance(value, View):
            assert set(value) == set(get_type_hints(type(value))) <= set(dir(value))
            assert {key: getattr(value, key) for key in value} == value
            return 1 + sum(walk(getattr(value, key)) for key in value)
        if isinstance(value, list | dict) and not isinstance(value, Memberships):
            return sum(map(walk, value.values() if isinstance(value, dict) else value))
        return 0

    assert all(walk(result) > 4 for result in results)


def test_a_part_that_was_not_computed_says_so():
    result = solve(Game.from_costs(*EDGE_CASES["tie"]), only="optimum")
    with pytest.raises(AttributeError, match="no 'pos'; it was not computed"):
        _ = result.pos
    with pytest.raises(AttributeError, match="read-only"):
        result.optimum = None


def test_rows_become_frames_even_if_there_are_none(results):
    solution, verdict = results
    assert solution.subsidy.payments.to_frame().amount.sum() == solution.subsidy.total == 1
    assert {"optimum.assignment", "approximations.kleinberg_tardos.assignment"} < set(solution.to_frames())
    assert verdict.to_frames()["moves"].to_dict("records") == verdict["moves"]
    frames = solve(Game.from_costs(*EDGE_CASES["no facilities"])).to_frames()
    assert list(frames["peering.payments"]) == ["payer", "payee", "facility", "amount"]
    assert frames["optimum.assignment"].facility.isna().tolist() == [True, True]


def test_the_short_form(results):
    lines = repr(results[0]).splitlines()
    assert lines[:2] == ["Solution, single mode", "  Optimum             244 (proven)"] and len(lines) < 15
    assert repr(results[0].optimum).endswith("proven=True, cut_short=False, gap=0.0, assignment=<6 items>)")
    assert "no, at any prices</td>" in results[1]._repr_html_()


def test_a_users_text_stays_text():
    result = Result({"<b>\x1b": "<script>"})
    assert "<b>" not in result._repr_html_() and "&lt;script&gt;" in result._repr_html_()
    assert "\x1b" not in repr(result)


def test_the_built_in_measures():
    connections = {("hub", "f"): 1, ("hub", "g"): 1, ("a", "f"): 0, ("b", "g"): 0}
    game = Game.from_costs(dict.fromkeys("fgh", 1), connections, {("hub", "a"): 9, ("hub", "b"): 9})
    for mode, expected in {"single": [1, 0], "multi": [2, 1]}.items():
        solution = solve(game, mode)
        assert [
            MEASURES[name].function(game, solution) for name in ("facilities_opened", "agents_in_several")
        ] == expected
