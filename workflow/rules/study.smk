# Reads config/config.yaml and plans the study. There is no `configfile:`, whose reader takes `010` for 8 and UTF-8 only.

from ixpgame.study.running.adapter import Workflow
from ixpgame.study.running.closing import Study
from ixpgame.study.running.folder import bundle
from ixpgame.study.running.records import Records
from ixpgame.study.running.startup import config_files, plan_study, study_home

SNAKEMAKE = Workflow(workflow)
try:
    RUN, FOLDER = Records(SNAKEMAKE), study_home(SNAKEMAKE)
    TASKS = plan_study(config, SNAKEMAKE, FOLDER)
except ixpgame.InputError as error:
    stop(*error.problems)
except OSError as error:
    stop(str(error), status=1)

PLAN = TASKS.plan
STUDY = Study(
    TASKS,
    Path.cwd(),
    SNAKEMAKE.started_in,
    SNAKEMAKE.results,
    SNAKEMAKE.fetch,
    config_files(SNAKEMAKE, FOLDER),
    RUN.begun,
)

if SNAKEMAKE.is_main:
    if not SNAKEMAKE.shares_sources or any(word.startswith("--archive") for word in sys.argv):
        SNAKEMAKE.add_sources(PLAN.sources())
    for warning in TASKS.warnings:
        logger.warning(warning)
    logger.info("", extra={"study": STUDY})  # for `ixpgame run` to follow


onstart:
    RUN.begin_run()


onsuccess:
    logger.info(f"\n{STUDY.closing()}\n")


onerror:
    if cause := STUDY.full_disk():
        logger.error(cause)
