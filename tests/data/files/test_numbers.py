import pytest

from ixpgame.data.files.reader import read_game


def pairs(*costs, delimiter=";"):
    rows = [("agent", "other", "cost"), *((f"a{i}", "no", f'"{cost}"') for i, cost in enumerate(costs))]
    return "".join(delimiter.join(row) + "\n" for row in rows)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,5", 1.5),
        ("0,125", 0.125),
        ("1234,567", 1234.567),
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1,234,567", 1234567),
        ("12,34,567", 1234567),
        ("1\u202f234,5", 1234.5),
        ("1'234.5", 1234.5),
        ("$ 12.50", 12.5),
        ("12,50 €", 12.5),
        ("1,5E+03", 1500),
        ("１２", 12),
    ],
)
def test_unambiguous_numbers(text, value, folder):
    assert read_game(folder(pairs=pairs(text))).pair_cost.tolist() == [value]


@pytest.mark.parametrize(("text", "point", "comma"), [("1,234", 1234, 1.234), ("1.234", 1.234, 1234)])
def test_an_ambiguous_number_needs_the_option(text, point, comma, folder, problems):
    path = folder(
        facilities="facility,cost\nf,1\n", connections="agent,facility,cost\nno,f,1\n", pairs=pairs(text, "7")
    )
    (line,) = problems(path)
    assert line.startswith(f"game/pairs.csv, row 2: the cost '{text}' is ambiguous")
    assert read_game(path, decimal=".").pair_cost[0] == point
    assert read_game(path, decimal=",").pair_cost[0] == comma


@pytest.mark.parametrize(("other", "value"), [("2,5", 1.234), ("2.5", 1234)])
def test_other_costs_settle_the_mark(other, value, folder):
    assert read_game(folder(pairs=pairs("1,234", other)), strict=True).pair_cost[0] == value


def test_both_marks_in_one_table_settle_nothing(folder, problems):
    assert "ambiguous" in problems(folder(pairs=pairs("1,234", "2,5", "2.5")))[0]


@pytest.mark.parametrize("delimiter", [",", "\t"])
def test_a_point_is_decimal_unless_another_table_has_decimal_commas(delimiter, folder, problems):
    tables = {
        "connections": "agent,facility,cost\n",
        "agents": "agent\nno\n",
        "pairs": pairs("1.234", delimiter=delimiter),
    }
    assert read_game(folder(**tables)).pair_cost[0] == 1.234
    facilities = f'facility{delimiter}cost\nf{delimiter}"2,5"\n'
    assert "ambiguous" in problems(folder(facilities=facilities, **tables))[0]


@pytest.mark.parametrize(
    ("costs", "cause"),
    [
        (["(12)"], "is not a number"),
        (["−1"], "is negative"),
        (["NaN"], "is not finite"),
        (["1e999"], "is not finite"),
        (["1,2,3"], "is not a number"),
        (["10²"], "is not a number"),
        (["5%"], "is not a number"),
        (["$1", "€1"], "in '$', but in '€'"),
    ],
)
def test_refused_numbers(costs, cause, folder, problems):
    (line,) = problems(folder(pairs=pairs(*costs)))
    assert cause in line


def test_the_option_does_not_reinterpret_a_plain_decimal(folder, problems):
    assert "row 2: the cost '2.5' does not have the decimal comma" in problems(folder(), decimal=",")[0]


@pytest.mark.parametrize("option", [{"decimal": ";"}, {"encoding": "klingon"}, {"encoding": "base64"}])
def test_bad_options(option, folder, problems):
    assert repr(*option.values()) in problems(folder(), **option)[0]
