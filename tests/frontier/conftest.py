import pytest

from ixpgame.frontier.search import search
from ixpgame.game.model import MODES
from ixpgame.study.stages.frontier import write_shard


@pytest.fixture(scope="session")
def shards(tmp_path_factory):
    """One short search in each mode."""
    folder = tmp_path_factory.mktemp("shards")
    paths = {mode: folder / f"{mode}.json" for mode in MODES}
    for mode, path in paths.items():
        write_shard(path, search(mode, seed=0, effort=3))
    return paths
