"""The `worst` job, which draws the game with the largest price of stability in each experiment."""

from ixpgame.charts.style import paper_style
from ixpgame.study.findings.experiments import experiments_of, stored_tables
from ixpgame.study.findings.quantities import POS
from ixpgame.study.stages.maps import stored_figure
from ixpgame.study.storage.job import Job
from ixpgame.study.summary.contents import WORST_WARNINGS
from ixpgame.study.summary.publishing import publish
from ixpgame.support.atomic import write_text
from ixpgame.support.input_warnings import recorded


def run(job: Job) -> None:
    folder = job.output["games"]
    with recorded() as warnings:
        for experiment in experiments_of(stored_tables(job.results)):
            game = experiment.worst_game()
            caption = (
                f"The worst game of the experiment {experiment.name}: {game['instance']}, in {game['mode']} mode, with "
                f"PoS {POS.spelled(game['pos_lower'], game['pos_upper'])}. Its optimum stands beside its best stable "
                "state."
            )
            if game["pos"] is None:
                caption += " The game is unproven, so these are the best that were found."
            with paper_style():
                figure = stored_figure(job.results, experiment.name, game["instance"], game["mode"])
                publish(folder / experiment.name, figure, caption)
    if warnings:
        write_text(folder / WORST_WARNINGS, "".join(f"{warning}\n" for warning in warnings))
