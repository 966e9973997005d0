import re
import unicodedata

import pytest

from ixpgame.data.files import delimited
from ixpgame.data.files.reader import read_game
from ixpgame.support import input_limits as limits


def with_header(change):
    return lambda text: change(text.split("\n")[0]) + text[text.index("\n") :]


def each_line(change):
    return lambda text: "".join(change(number, line) + "\n" for number, line in enumerate(text.splitlines()))


SAVED = {
    "clean": lambda text: text,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 with tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "UTF-16 unmarked": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "Windows-1252": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "semicolons": lambda text: text.replace(",", ";"),
    "decimal commas": lambda text: re.sub(r"\.(\d+\n)", r",\1", text.replace(",", ";")),
    "quoted decimal commas": lambda text: re.sub(r"(\d+)\.(\d+)\n", r'"\1,\2"\n', text),
    "sep line": lambda text: "sep=:\n" + text.replace(",", ":"),
    "title": lambda text: '"Costs, 2024\n,,\n' + text,
    "empty rows": lambda text: text.replace("\n", "\n\n,,\n"),
    "header in capitals": with_header(lambda line: " " + line.upper().replace(",", " , ")),
    "unit in header": with_header(lambda line: line + " (EUR)"),
    "reversed columns": each_line(lambda _, line: ",".join(reversed(line.split(",")))),
    "extra column": each_line(lambda number, line: line + (',"two\nlines"' if number else ",note")),
    "pandas index": each_line(lambda number, line: f"{number - 1 if number else ''},{line}"),
    "trailing delimiter": each_line(lambda number, line: line + "," * bool(number)),
    "padded quotes": each_line(lambda _, line: '"' + line.replace(",", '" , "') + '" '),
    "joined files": lambda text: text + text,
    "Ctrl-Z": lambda text: text + "\x1a",
}


@pytest.mark.parametrize("form", SAVED)
@pytest.mark.parametrize("large", [False, True])
def test_saved_forms_give_the_clean_game(form, large, tables, folder, is_clean, monkeypatch):
    if large:
        monkeypatch.setattr(delimited, "LARGE_CHARACTERS", 0)
        monkeypatch.setattr(delimited, "_BATCH_CELLS", 3)
    assert is_clean(folder(**{name: SAVED[form](text) for name, text in tables.items()}))


@pytest.mark.parametrize("name", ["Zürich", "Côte d’Ivoire", "Þórshöfn", "TÜV SÜD", "é", "éé"])
def test_windows_1252_is_read_without_a_word(name, market):
    text = f"agent,facility,cost\n{name},Milan,1\nb,Milan,1\n"
    path = market(connections_csv=text.encode("cp1252"), pairs_csv=f"agent,other,cost\n{name},b,1\n")
    assert set(read_game(path, strict=True).agents) == {name, "b"}


@pytest.mark.parametrize("gap", ["", "\n"])
def test_rows_keep_their_numbers_across_batches(gap, folder, problems, monkeypatch):
    monkeypatch.setattr(delimited, "LARGE_CHARACTERS", 0)
    monkeypatch.setattr(delimited, "_BATCH_CELLS", 3)
    (line,) = problems(folder(pairs=f"Title\nagent,other,cost\nNA,no,1\n{gap}NA,é,1\nno,é,1\né,é,1\n"))
    assert line == f"game/pairs.csv, row {6 + len(gap)}: agent 'é' is paired with itself"


def test_short_rows_under_a_vast_header_are_refused_before_they_are_filled_up(folder, problems):
    assert "the limit" in problems(folder(pairs="agent,other,cost" + "," * 10_000 + "\n" + "a\n" * 300_000))[0]


def test_a_line_past_the_limit_is_refused(folder, problems, monkeypatch):
    monkeypatch.setattr(delimited, "MAX_LINE_LENGTH", 160)
    assert "a line has more than 160" in problems(folder(pairs="agent,other,cost\n" + "," * 180))[0]


def test_names_that_differ_only_in_encoding_are_one(tables, folder, is_clean):
    retyped = unicodedata.normalize("NFD", tables["connections"]).replace(" ", "\xa0")
    assert is_clean(folder(connections=retyped))


def test_a_pasted_no_break_space_is_a_space(tables, folder, is_clean):
    assert is_clean(folder(facilities=tables["facilities"].replace(" ", "\xa0")))


def test_a_stray_byte_in_utf8_garbles_no_name(folder, problems):
    path = folder(pairs="agent,other,cost\nSão,Zürich,1\n".encode() + b"NA,no\x92,1\n")
    (line,) = problems(path)
    assert line.startswith("game/pairs.csv, line 2: not UTF-8, and Windows-1252 gives 'Ã£'; save it as UTF-8")


@pytest.mark.parametrize(("name", "encoding"), [("Łódź", "cp1250"), ("Москва", "cp1251"), ("São", "mac_roman")])
def test_other_code_pages_need_the_option(name, encoding, folder, problems):
    path = folder(pairs=f"agent,other,cost\nNA,{name},1\n".encode(encoding))
    (line,) = problems(path)
    assert line.startswith("game/pairs.csv, line 2: not UTF-8")
    game = read_game(path, encoding=encoding)
    assert name in game.agents
    assert "São Paulo" in game.facilities


def test_every_problem_is_listed_with_file_row_and_cause(folder, problems):
    path = folder(
        facilities="Title\nfacility,cost\nf,-1\ng,1\ng,2\n",
        connections="agent,facility,cost\na,f,\n\na,F,1\n,g,1\nb,g,inf\nc,g,1,5\nd,g,many\n",
        pairs="agent,other,cost\na,a,1\na,b,1\nb,a,2\na,c,1e200\n",
    )
    assert sorted(problems(path)) == [
        "game/connections.csv, row 2: the cost is blank",
        "game/connections.csv, row 4: unknown facility 'F' (did you mean 'f'?)",
        "game/connections.csv, row 5: the agent is blank",
        "game/connections.csv, row 6: the cost 'inf' is not finite",
        "game/connections.csv, row 7: more cells than the header has, starting at '5'; "
        "put a name or number that contains ',' in double quotes",
        "game/connections.csv, row 8: the cost 'many' is not a number",
        "game/facilities.csv, row 3: the cost '-1' is negative",
        "game/facilities.csv, row 5: conflicting duplicate: facility 'g' costs 2 here and 1 in row 4",
        "game/pairs.csv, row 2: agent 'a' is paired with itself",
        "game/pairs.csv, row 4: conflicting duplicate: the pair of 'b' and 'a' costs 2 here and 1 in row 3",
        "game/pairs.csv, row 5: the cost '1e200' is neither 0 nor between 1e-100 and 1e+100",
    ]


def test_a_common_problem_is_counted_and_hides_no_other(folder, problems):
    rows = "".join(f"a{i},b,-1\n" for i in range(5000))
    lines = problems(folder(pairs=f"agent,other,cost\n{rows}c,d,\n"))
    assert lines[100:] == [
        "game/pairs.csv: and 4,900 more rows with this kind of problem",
        "game/pairs.csv, row 5002: the cost is blank",
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "game/pairs.csv: empty"),
        ("agent,partner,cost\n", "no column 'other' among 'agent', 'partner', 'cost'"),
        ("agent,other,cost,Cost\n", "row 1: 2 columns are headed 'cost'"),
        ('agent,other,cost\na,b,1\n"c,d,1\ne,f,1\n', "row 3: a quotation mark is not closed"),
        (f"agent,other,cost\n{'a' * 1001},b,1\n", "is longer than 1000 characters"),
        ("PK\x03\x04", "no column 'agent'"),
    ],
)
def test_an_unreadable_table_names_the_cause(text, cause, folder, problems):
    (line,) = problems(folder(pairs=text))
    assert cause in line


def test_unreadable_facilities_do_not_make_every_connection_wrong(folder, problems):
    assert [line.split(":")[0] for line in problems(folder(facilities="", pairs="agent,other,cost\na,b,\n"))] == [
        "game/facilities.csv",
        "game/pairs.csv, row 2",
    ]


def test_tables_may_have_no_rows(tables, folder):
    game = read_game(folder(**{name: text.split("\n")[0] for name, text in tables.items()}))
    assert (game.agents, game.facilities) == ((), ())


def test_limits(folder, problems, monkeypatch):
    path = folder()
    with (path / "pairs.csv").open("wb") as file:
        file.truncate(limits.MAX_BYTES + 1)  # sparse, so it takes no space
    monkeypatch.setattr(limits, "MAX_ROWS", 2)
    assert problems(path) == [
        "game/connections.csv: more than 2 rows, which is the limit",
        "game/pairs.csv: the file has 1,073,741,825 bytes, and the limit is 1,073,741,824",
    ]
