import bz2
import gzip
import io
import lzma
import shutil
import tracemalloc
import zipfile

import pyarrow as pa
import pytest

from ixpgame.data.files.reader import read_game
from ixpgame.data.files.sources import game_files
from ixpgame.data.files.writer import write_game
from ixpgame.support import input_limits as limits


def zipped(data, *others):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in ("export/table.csv", "__MACOSX/export/._table.csv", *others):
            archive.writestr(name, b"" if "._" in name else data)
    return buffer.getvalue()


PACKERS = {
    "gz": gzip.compress,
    "bz2": bz2.compress,
    "xz": lambda data: lzma.compress(data, preset=0),
    "zst": lambda data: pa.compress(data, "zstd", asbytes=True),
    "zip": zipped,
}


@pytest.mark.parametrize("ending", PACKERS)
def test_a_compressed_table(ending, cases, market, is_market, problems):
    data = PACKERS[ending]((cases / "clean" / "pairs.csv").read_bytes())
    for name in (f"pairs_csv_{ending}", f"Pairs_{ending}", "pairs_zip" if ending == "zip" else "pairs_csv"):
        path = market(**{name.lower(): data})
        assert is_market(path)
    assert "not a readable" in problems(market(**{f"pairs_{ending}": data[:-9]}))[0]


@pytest.mark.parametrize("ending", PACKERS)
def test_the_limit_holds_after_unpacking_in_little_memory(ending, market, problems, monkeypatch):
    path = market(**{f"pairs_{ending}": PACKERS[ending](bytes(2**22)) * (1 if ending == "zip" else 25)})
    monkeypatch.setattr(limits, "MAX_BYTES", 2**21)
    tracemalloc.start()
    (line,) = problems(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert "unpacks to" in line
    assert peak < 2**26


def test_whole_games(cases, tmp_path, is_market):
    write_game(read_game(cases / "clean"), tmp_path / "game.json")
    for source in (tmp_path / "game.json", cases / "merged_cells.xlsx"):
        (packed := tmp_path / f"{source.name}.gz").write_bytes(gzip.compress(source.read_bytes()))
        assert is_market(packed)
        assert read_game(packed).name in ("clean", "merged_cells")
    for form in ("zip", "gztar"):
        assert is_market(shutil.make_archive(tmp_path / "a", form, cases, "parquet_parts"))
        assert is_market(shutil.make_archive(tmp_path / "b", form, cases / "clean"))


def test_messages_name_the_archive(cases, tmp_path, problems):
    path = shutil.make_archive(tmp_path / "a", "zip", cases / "bad_coordinate")
    assert read_game(path).warnings[0].startswith(f"{path}/facilities.csv, row 2")
    assert problems(path, strict=True)[0].startswith("a.zip/facilities.csv, row 2")


def test_an_archive_writes_nothing_outside(tmp_path, problems):
    (tmp_path / "a.zip").write_bytes(zipped(b"x", f"{tmp_path}/out", f"../../../../../..{tmp_path}/out"))
    assert problems(tmp_path / "a.zip")
    assert not (tmp_path / "out").exists()


def test_a_plain_table_counts_before_its_compressed_copy(market, problems):
    path = market()
    (path / "pairs.csv.gz").write_bytes(b"")
    assert "pairs.csv.gz" not in [file.name for file in game_files(path)]
    assert "archive of 2 files" in problems(market(pairs_csv_zip=zipped(b"", "other.csv")))[0]


@pytest.mark.parametrize("cell", ["1" * 100_000 + "x", "(" + "1" * 100_000, "1," * 50_000], ids=len)
def test_a_long_cost_is_refused_for_its_length(cell, market, problems):
    (line,) = problems(market(more_pairs=f'Alder,Dogwood,"{cell}"\n'))
    assert "row 7" in line
    assert "longer than 1000 characters" in line
