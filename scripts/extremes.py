"""Draw the frontier and the extreme games, and write their table."""

from ixpgame.game.model import MODES
from ixpgame.plots.captions import extremes_caption, frontier_caption
from ixpgame.plots.extremes import extremes_figure, frontier_figure
from ixpgame.plots.stage import publish
from ixpgame.plots.style import paper_style
from ixpgame.storage.frames import read_frame
from ixpgame.storage.job import Job, run_job
from ixpgame.storage.tables import read_table
from ixpgame.summary.display import show_finds


def main(job: Job) -> None:
    summary, table = job.inputs
    results, finds = summary.parent, read_table(table).to_pandas()
    games = read_frame(summary, ["mode", "pos", "pos_lower", "pos_upper", "delta_ratio"])
    show_finds(results / "tables/frontier", finds)
    with paper_style():
        publish(results / "figures/frontier", frontier_figure(games, finds), frontier_caption(finds))
        for mode in MODES:
            figure = extremes_figure(finds, table.parent, mode)
            publish(results / f"figures/extremes_{mode}", figure, extremes_caption(finds, mode), tall=True)


if __name__ == "__main__":
    run_job(main)
