import random
import re
import subprocess

import pytest

from ixpgame.study.findings.wording import Table
from ixpgame.study.summary.exports import write_table
from ixpgame.study.summary.latex import label_of, latex_caption
from printing import tool, typesetting_faults

LETTERS = [*map(chr, range(1, 127)), *"WWMM@@   ΔΦαεΩ≤≥×−∞→–—…“’°²éŁñőçą北Ж😀\u0301"]


def written(folder, name, table):
    write_table(folder / name, table)
    return folder / f"{name}.tex"


def numbered(rows, columns):
    heading = "; ".join(["row", *(f"column {place}" for place in range(columns))])
    cells = [[f"r{row}", *(f"{row}.{place:02}7" for place in range(columns))] for row in range(rows)]
    return Table("Numbers", "Each once.", heading, cells)


def test_a_narrow_table_takes_one_column_and_a_wide_one_both(tmp_path):
    narrow, wide = (written(tmp_path, "t", numbered(3, columns)).read_text() for columns in (2, 9))
    assert narrow.startswith(r"\begin{table}") and wide.startswith(r"\begin{table*}")


def test_labels_tell_a_sweep_from_a_table_of_its_name(tmp_path):
    names = ("tables/audit", "tables/sweeps/audit", "figures/é%")
    assert [label_of(tmp_path / name) for name in names] == ["audit", "sweeps:audit", "+e9+25"]


@pytest.mark.slow
def test_tables_and_captions_of_any_text_fit_the_page(tmp_path):
    draw = random.Random(0)

    def text(lengths=(0, 3, 8, 20, 70)):
        return "".join(draw.choices(draw.choice([LETTERS, "MW@%+=m", "0123456789", "W "]), k=draw.choice(lengths)))

    tables, captions = [written(tmp_path, "empty", Table("None", "", "a; b"))], []
    shapes = [(columns, 6, (0, 3, 8, 20, 70)) for columns in range(1, 12)]
    for place, (columns, rows, lengths) in enumerate([*shapes, (40, 3, [8, 20]), (30, 2, [90]), (3, 3, [5000])]):
        heading = "; ".join(text().replace("; ", "") for _ in range(columns))
        table = Table(text(), text(lengths), heading, [[text(lengths) for _ in range(columns)] for _ in range(rows)])
        tables.append(written(tmp_path, f"t{place}", table))
        captions.append(tmp_path / f"c{place}.tex")
        captions[-1].write_text(latex_caption(f"c{place}", text([70, 400])))
    assert typesetting_faults(tmp_path, tables, captions) == []


@pytest.mark.slow
@pytest.mark.parametrize(("rows", "columns"), [(500, 3), (130, 99)])
def test_every_cell_of_a_large_table_is_printed_once(rows, columns, tmp_path):
    table = numbered(rows, columns)
    assert typesetting_faults(tmp_path, [written(tmp_path, "t", table)], []) == []
    printed = subprocess.check_output([tool("pdftotext"), "-layout", tmp_path / "twocolumn.pdf", "-"], text=True)
    assert sorted(re.findall(r"\d+\.\d+7", printed)) == sorted(cell for row in table.rows for cell in row[1:])
