import re
from pathlib import Path

import pytest

from ixpgame.data.importers.options import SndlibOptions
from ixpgame.data.importers.run import import_game
from ixpgame.support.errors import InputError
from samples import game_to_dict

DATA = Path(__file__).parents[2] / "fixtures" / "sndlib"
NATIVE = (DATA / "three_nodes.txt").read_text("utf-8")
XML = (DATA / "three_nodes.xml").read_text("latin-1")


@pytest.fixture
def game(tmp_path):
    def read(text, saved_as="utf-8", **options):
        (tmp_path / "net.txt").write_text(text, encoding=saved_as)
        return import_game("sndlib", tmp_path / "net.txt", SndlibOptions(**options)).game

    return read


def test_the_busiest_nodes_are_exchanges_and_both_directions_add_up(game):
    found = game(NATIVE, exchanges=2)
    assert (found.agents, found.facilities) == (("007", "Köln", "NA"), ("Köln", "NA"))
    assert found.pair_cost[1] == pytest.approx(2 * found.pair_cost[0], abs=1)


@pytest.mark.parametrize("saved_as", ["latin-1", "utf-8", "utf-16"])
def test_xml_gives_the_same_game(saved_as, game):
    assert game_to_dict(game(XML, saved_as)) == game_to_dict(game(NATIVE, saved_as))


WHOLE = NATIVE.replace(".9", "").replace(".1 ", " ").replace(".6", "").replace(".5", "")


@pytest.mark.parametrize(
    ("text", "options", "geographic"),
    [
        (NATIVE, {}, True),
        (NATIVE, {"geographic": False}, False),
        (WHOLE.replace("50", "450"), {}, False),
        (WHOLE, {"geographic": False}, False),
        (WHOLE, {"geographic": True}, True),
        (XML.replace("geographical", "pixel"), {}, False),
    ],
    ids=["degrees", "option", "out of range", "whole", "whole with option", "declared"],
)
def test_kind_of_coordinates(text, options, geographic, game):
    assert game(text, **options).positions.geographic is geographic


@pytest.mark.parametrize(
    "text",
    [WHOLE, WHOLE.replace("-", ""), re.sub(r"\.[0-9]<", "<", XML), NATIVE.replace("50.9", "509.0")],
    ids=["whole", "positive", "declared", "one slip"],
)
def test_unclear_coordinates_are_refused(text, game):
    with pytest.raises(InputError, match="--no-geographic"):
        game(text)
    assert not game(text, geographic=False).positions.geographic


def test_an_accent_may_be_a_letter_of_its_own(game):
    assert game_to_dict(game(NATIVE.replace("ö", "o\u0308", 1))) == game_to_dict(game(NATIVE))


def test_a_node_or_demand_may_end_with_empty_brackets(game):
    text = NATIVE.replace("-22.6 )", "-22.6 ) ( )").replace("UNLIMITED", "UNLIMITED ()")
    assert game_to_dict(game(text)) == game_to_dict(game(NATIVE))


@pytest.mark.parametrize(("text", "place"), [(NATIVE, "line 21"), (XML, "demand 2")], ids=["native", "xml"])
def test_a_repeated_demand_id_is_refused(text, place, game):
    with pytest.raises(InputError, match=f"{place}: the demand id 'D1' is repeated.*rename it"):
        game(text.replace("D3", "D1"))


def test_every_problem_is_listed(game):
    with pytest.raises(InputError) as error:
        game(NATIVE.replace("(-0.1 51.5)", "").replace("20.00", "-2").replace("( Köln NA ) 1", "( Bonn NA ) 1")[:-2])
    assert [line.split("net.txt")[1] for line in error.value.problems] == [
        ": the file ends inside its DEMANDS section",
        ", line 8: node '007' has no coordinates, and connection costs need them",
        ", line 19: unknown node 'Bonn'",
        ", line 20: the demand '-2' is not a finite number of at least 0",
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "there are no nodes"),
        (NATIVE.replace("1 15.00 4", "15"), "line 21: expected 'name"),
        (NATIVE[: NATIVE.index("DEMANDS")], "there is no traffic"),
        (XML[:-20], "not valid XML"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "defines entities"),
    ],
    ids=["empty", "short demand", "no demands", "cut short", "entities"],
)
def test_errors(text, cause, game):
    with pytest.raises(InputError, match=cause):
        game(text)
