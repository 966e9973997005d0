"""The `worst` job, which draws the game with the largest price of stability in each experiment."""

from typing import Any

from matplotlib.figure import Figure

from ixpgame.charts.maps import known_positions
from ixpgame.charts.style import paper_style
from ixpgame.study.findings.experiments import Experiment, experiments_of, stored_tables
from ixpgame.study.findings.quantities import POS
from ixpgame.study.findings.wording import listed
from ixpgame.study.stages.maps import stored_figure
from ixpgame.study.storage.games import read_instance
from ixpgame.study.storage.job import Job
from ixpgame.study.summary.contents import WORST_WARNINGS
from ixpgame.study.summary.publishing import publish
from ixpgame.support.atomic import write_text
from ixpgame.support.input_warnings import recorded

_SHEET = (
    "Each is a sheet of the game's costs, with a row for each agent: first its cost of connecting to each facility, "
    "under that facility's opening cost, and then what it pays for each other agent if the two share no facility. "
    "The costs that the state incurs are in colour."
)
_MAP = "Each is a map, on which a line joins an agent to a facility that it uses."


def run(job: Job) -> None:
    folder = job.output["games"]
    with recorded() as warnings:
        for experiment in experiments_of(stored_tables(job.results)):
            game = experiment.worst_game()
            on_map = known_positions(read_instance(experiment.name, game["instance"], job.results)) is not None
            with paper_style():
                figure = stored_figure(job.results, experiment.name, game["instance"], game["mode"])
                publish(folder / experiment.name, figure, _caption(experiment, game, figure, on_map=on_map))
    if warnings:
        write_text(folder / WORST_WARNINGS, "".join(f"{warning}\n" for warning in warnings))


def _caption(experiment: Experiment, game: dict[str, Any], figure: Figure, *, on_map: bool) -> str:
    """`game` is a row of the summary. The figure has its full name, so this gives only what sets it apart."""
    grid, point = experiment.grid, experiment.points["parameters"].index_of(game["parameters"] or "{}")
    cells, cell_of = grid.cells(grid.parameters)
    places = zip(grid.parameters, cells[cell_of[point]], strict=True)
    apart = [f"{name} = {grid.labels(name)[place]}" for name, place in places]
    if experiment.seeds:
        apart.append(f"seed {game['seed']}")
    first, second = (ax.get_position() for ax in figure.axes)
    sides = ("above", "below") if first.y0 > second.y0 else ("on the left", "on the right")
    sentences = [
        f"The game with the largest price of stability (PoS) in the experiment {experiment.name}.",
        f"Its PoS is {POS.spelled(game['pos_lower'], game['pos_upper'])} in {game['mode']} mode.",
        f"It is of the family {experiment.family}{f', with {listed(apart)}' if apart else ''}.",
        f"The optimum is {sides[0]}, with any subsidies that make it stable, and the best stable state {sides[1]}.",
        _MAP if on_map else _SHEET,
    ]
    if game["pos"] is None:
        sentences.append("The game is unproven, so these states are the best that were found.")
    return " ".join(sentences)
