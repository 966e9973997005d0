"""Every name that we take from Snakemake and that its manual does not document.

None of them changes what runs. `tests/study/running/test_adapter.py` fails when Snakemake changes one of them, or when
another file uses one, and `pyproject.toml` allows only the minor version of Snakemake that is tested.
"""

from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path
from types import ModuleType
from typing import Any


class Workflow:
    """What Snakemake's `workflow` object knows. Make it while the Snakefile is being read."""

    def __init__(self, workflow: Any) -> None:
        self._workflow, given, module = workflow, workflow.config_settings, workflow.modifier
        self._paths = module.path_modifier
        self.is_main: bool = workflow.is_main_process
        """False where Snakemake reads the rules again, to run one job on a cluster."""
        self.snakefile, self.started_in = Path(workflow.main_snakefile).resolve(), Path(workflow.rundir)
        self.results = Path(self._paths.replace_prefix("results/plan.json", "output")).parent
        """The folder of results as a target names it, after the prefix of a module."""
        self.local_results = Path(self._paths.modify("results/plan.json", "output")).parent
        """Where jobs find that folder. With a storage plugin it is a scratch copy."""
        self.shares_sources = "SOURCES" in {usage.name for usage in workflow.storage_settings.shared_fs_usage}
        """Whether jobs see the study's folder."""
        self.has_config: bool = module.skip_configfile or bool(given.replace_workflow_config and given.overwrite_config)
        """Whether a `module` statement or `--replace-workflow-config` gave the whole config."""
        apart = module.skip_configfile and module.globals["config"] is not module.parent_modifier.globals["config"]
        self.config_files: list[Path] = [] if apart else list(given.configfiles)
        self.config_words: dict[str, Any] = {} if apart else dict(given.config)
        """These two are from `--configfile` and `--config`, which do not reach a module with a config of its own."""

    def blinding_options(self) -> list[str]:
        """The options of this run under which Snakemake would take a stale result for a current one.

        They are known only once Snakemake calls the rules' input functions.
        """
        workflow = self._workflow
        triggers = {trigger.name for trigger in workflow.dag_settings.rerun_triggers} if workflow.dag_settings else None
        given = {
            "--touch": workflow.touch,
            "--drop-metadata": workflow.execution_settings and not workflow.execution_settings.keep_metadata,
            "--rerun-triggers without params and mtime": triggers is not None and not triggers >= {"PARAMS", "MTIME"},
        }
        return [option for option, is_given in given.items() if is_given]

    def lift_default_rate_limit(self) -> None:
        """Do without the limit of 100 jobs a second, as Snakemake's API does. No option of the command can say so.

        Under any limit, each finished job leaves a thread that wakes the scheduler every second until the run ends.
        Some hundred jobs then fill a core. The setting, too, is there only once the input functions are called.
        """
        settings = self._workflow.scheduling_settings
        if settings and (limit := settings.max_jobs_per_timespan) and (limit.max_jobs, limit.timespan) == (100, 1):
            settings.max_jobs_per_timespan = None

    def fetch(self, name: str) -> Path | None:
        """A local copy of a file of the results, or None if there is no such file."""
        path = self._paths.modify(f"results/{name}", "output")
        if stored := getattr(path, "flags", {}).get("storage_object"):
            if not stored.exists():
                return None
            Path(path).parent.mkdir(parents=True, exist_ok=True)
            stored.retrieve_object()
        return Path(path) if Path(path).is_file() else None

    def add_sources(self, files: Iterable[Path]) -> None:
        """Send files along with `--archive`, and to jobs that do not see the study's folder."""
        self._workflow.configfiles.extend(files)


def parse(arguments: list[str]) -> tuple[Any, Namespace]:
    """Snakemake's parser, and its options after the profiles."""
    from snakemake.cli import parse_args

    return parse_args(arguments)


def execute(parser: Any, options: Namespace, handler: type | None = None) -> bool:
    """`handler` is a logger plugin's class, which then replaces Snakemake's own output."""
    from snakemake.cli import args_to_api
    from snakemake_interface_logger_plugins.registry import LoggerPluginRegistry

    if handler:
        plugin: Any = ModuleType("snakemake_logger_plugin_ixpgame")
        plugin.LogHandler = handler
        LoggerPluginRegistry().register_plugin(plugin.__name__, plugin)
        options.logger = ["ixpgame"]
    return bool(args_to_api(options, parser))


def can_read_config(path: Path) -> bool:
    from snakemake.common.configfile import load_configfile

    try:
        load_configfile(path)
    except Exception:
        return False
    return True
