"""Make the shipped results of the quick and the default study again: python scripts/refresh_reference.py

It runs both studies in a temporary folder. Given the results folders of finished runs, it takes the numbers from those.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from ixpgame.study.planning.config import read_config
from ixpgame.study.planning.config_text import read_config_file
from ixpgame.study.planning.plan import Plan
from ixpgame.study.running import reference
from ixpgame.study.running.startup import merged
from ixpgame.study.storage.layout import MANIFEST, read_manifest
from ixpgame.support.atomic import write_text

ROOT = Path(__file__).resolve().parents[1]
STUDIES = {"quick": ROOT / "config/quick.yaml", "default": ROOT / "config/config.yaml"}


def plan_of(name: str) -> Plan:
    own = read_config_file(STUDIES[name])
    return Plan(read_config(merged(read_config_file(STUDIES["default"]), own), own), ROOT)


def refresh(results: Path) -> None:
    ran, plans = read_manifest(results / MANIFEST)["config"], {name: plan_of(name) for name in STUDIES}
    name = next((name for name, plan in plans.items() if plan.manifest()["config"] == ran), None)
    if name is None:
        sys.exit(f"{results}: these are the results of neither study, as its config stands now")
    means = reference.read_means(results / "statistics.csv")
    text = json.dumps({"name": name, "setups": reference.setups(plans[name]), "means": means}, indent=1)
    text = re.sub(r"\[[^]]*\]", lambda numbers: json.dumps(json.loads(numbers[0])), text)  # a line for each mean
    write_text(path := reference.FOLDER / f"{name}.json", text + "\n")
    print(f"wrote {os.path.relpath(path)}")


if __name__ == "__main__":
    for given in sys.argv[1:]:
        refresh(Path(given))
    for config in [] if sys.argv[1:] else STUDIES.values():
        with tempfile.TemporaryDirectory() as folder:
            words = ["run", "--directory", folder, "--configfile", str(config)]
            subprocess.run([sys.executable, "-m", "ixpgame", *words], cwd=ROOT, check=True)
            refresh(Path(folder, "results"))
