import pytest

from ixpgame.errors import InputError
from ixpgame.files.reader import read_game
from ixpgame.files.writer import game_to_dict
from ixpgame.game.model import Game

TABLES = {
    "facilities": "facility,cost\nSão Paulo,2.5\n007,0\n",
    "connections": "agent,facility,cost\nNA,São Paulo,1234.5\nNA,007,2\nno,007,0.125\n",
    "pairs": "agent,other,cost\nNA,no,3\n1.10,no,0.000001\n",
}


@pytest.fixture
def tables():
    return dict(TABLES)


@pytest.fixture
def clean():
    """The game that TABLES describes."""
    return Game.from_costs(
        {"São Paulo": 2.5, "007": 0},
        {("NA", "São Paulo"): 1234.5, ("NA", "007"): 2, ("no", "007"): 0.125},
        {("NA", "no"): 3, ("1.10", "no"): 1e-6},
        "game",
    )


@pytest.fixture
def folder(tmp_path):
    """Write TABLES, with the given texts or bytes in place of some."""

    def write(**changed):
        path = tmp_path / "game"
        path.mkdir(exist_ok=True)
        for name, content in (TABLES | changed).items():
            (path / f"{name}.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def is_clean(clean):
    return lambda path, **options: game_to_dict(read_game(path, **options)) == game_to_dict(clean)


@pytest.fixture
def problems(tmp_path):
    """The lines with which reading a game is refused, without the temporary folder."""

    def refusal(path, **options):
        with pytest.raises(InputError) as error:
            read_game(path, **options)
        return [line.replace(f"{tmp_path}/", "") for line in error.value.problems]

    return refusal
