"""Remove the results of experiments and figures that are gone from this study's config."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ixpgame.cli.terminal import listed, paragraphs
from ixpgame.support.errors import InputError
from ixpgame.support.wording import counted, names


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--dry-run", "-n", action="store_true", help="only say what would be removed")
    parser.add_argument(
        "--configfile", metavar="FILE", type=Path, nargs="+", default=[], help="keep these files' experiments too"
    )
    parser.add_argument("--directory", "-d", metavar="FOLDER", type=Path, default=Path(), help="as given to `run`")


def run(options: Namespace) -> str:
    from ixpgame.study.running.leftovers import leftover_figures, leftovers, remove

    results, (experiments, figures) = options.directory / "results", _configured(options)
    in_use = sorted(_in_last_run(results) - experiments)
    gone = [
        (f"the experiment {name}", name, files) for name, files in leftovers(results, {*experiments, *in_use}).items()
    ]
    gone += [(f"the figure {name}", name, files) for name, files in leftover_figures(results, figures).items()]
    rows = []
    for title, name, files in gone:
        megabytes = sum(path.stat().st_size for path in files) / 1e6
        rows.append(f"{title}: {counted(len(files), 'file')}, {megabytes:,.1f} MB")
        if not options.dry_run:
            remove(files, name)
    return paragraphs(
        ["Would remove:" if options.dry_run else "Removed:", *listed(rows)] if gone else ["Nothing to remove."],
        [f"Kept {names(in_use)}: the last run had them. To remove them, run the study without them first."]
        if in_use
        else [],
    )


def _in_last_run(results: Path) -> set[str]:
    """The experiments of the summary, and of the plan. A run that is under way has written its plan first."""
    from ixpgame.study.storage.layout import MANIFEST, read_manifest
    from ixpgame.study.storage.tables import read_provenance

    found: set[str] = set()
    if (results / MANIFEST).exists():
        found |= {shard["experiment"] for shard in read_manifest(results / MANIFEST)["shards"]}
    if (results / "summary.parquet").exists():
        found |= set(read_provenance(results / "summary.parquet")["settings"]["experiments"])
    return found


def _configured(options: Namespace) -> tuple[set[str], set[str]]:
    """The experiments of the configs, selected or not, and the figures that are ours or their extensions'."""
    from ixpgame.study.loading import load_extensions
    from ixpgame.study.planning.bulk import Folders
    from ixpgame.study.planning.config_text import read_config_file
    from ixpgame.study.planning.values import listed as as_list
    from ixpgame.study.running.startup import CONFIG
    from ixpgame.support.registry import FIGURES

    own = next((path for path in (options.directory / CONFIG, CONFIG) if path.is_file()), None)
    if own is None:
        raise InputError(f"this folder has no {CONFIG}; run this inside a study")
    configs = [read_config_file(path) for path in (own, *options.configfile)]
    layers = [config.get("experiments") for config in configs]
    if not (experiments := {name for layer in layers if isinstance(layer, dict) for name in layer}):
        raise InputError(f"{own}: has no experiments, so nothing is removed")
    figures = set(FIGURES.sources)
    for config in configs:
        files = [Folders(options.directory).locate(str(file)) for file in as_list(config.get("extensions"))]
        figures |= {entry.name for entry in load_extensions(files) if entry.kind == "figure"}
    return experiments, figures
