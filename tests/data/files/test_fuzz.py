"""Whatever is done to a file, reading it gives a game or an InputError. IXPGAME_FUZZ sets the number of rounds."""

import bz2
import io
import json
import os
import random
import re
import shutil
import zipfile
from contextlib import suppress
from pathlib import Path

import pytest
import yaml

from ixpgame import describe
from ixpgame.data.files.assignments import read_assignment
from ixpgame.data.files.reader import read_game
from ixpgame.data.importers.catalogue import IMPORTERS
from ixpgame.data.importers.run import import_game
from ixpgame.support.errors import InputError
from samples import game_to_dict

ROUNDS = int(os.environ.get("IXPGAME_FUZZ", "40"))
PIECES = [
    *(bytes([byte]) for byte in b"\"',;\t\n\r#{}[]():*&-.=\\ 01\x00\xff"),
    *(b"", b"null", b"true", b"NaN", b"1e999", b"-1", b"9" * 5000, b"[]", b"{}", b'"\\ud800"', b"[[1]]", b'{"a": {}}'),
    *(b"agent", b"cost", b"Milan", b"Alder", b"Total", b"sep=", b"data", b"<<", "€²٣".encode(), b"\xef\xbb\xbf"),
]
VALUES = [None, True, 0, -1, 1e308, 10**30, "", "x", "\ud800", [], {}, [[]], [{}], {"data": 1}, {"a": {"b": []}}]


def damaged(data, rng):
    for _ in range(rng.randint(1, 3)):
        tokens = re.findall(rb"\w+|\W", data) or [b""]
        at = rng.randrange(len(tokens))
        tokens[at : at + rng.choice([0, 1, 1, 1, 4, 1000])] = [rng.choice(rng.choice([PIECES, tokens]))]
        data = b"".join(tokens)
    return data


def reshaped(value, rng):
    """Valid JSON, with one part replaced."""
    if not isinstance(value, dict | list) or not value or rng.random() < 0.1:
        return rng.choice(VALUES)
    key = rng.choice(list(value) if isinstance(value, dict) else range(len(value)))
    value[key] = reshaped(value[key], rng)
    return value


def mutated(path, data, rng):
    if path.suffix == ".json" and rng.random() < 0.7:
        return json.dumps(reshaped(json.loads(data), rng)).encode()
    if path.suffix != ".xlsx":
        return damaged(data, rng)
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(buffer := io.BytesIO(), "w") as new:
        chosen = rng.choice([name for name in old.namelist() if "sheet" in name])
        for name in old.namelist():
            values = list(re.finditer(rb'(?<==")[^"]*|(?<=>)[^<]+', part := old.read(name)))
            if name == chosen:
                one, other = rng.choice(values), rng.choice(values)
                part = part[: one.start()] + rng.choice([other[0], damaged(one[0], rng)]) + part[one.end() :]
            new.writestr(name, part)
    return buffer.getvalue()


def fuzz(source, read, tmp_path):
    path = Path((shutil.copytree if source.is_dir() else shutil.copy)(source, tmp_path / f"fuzzed{source.suffix}"))
    files = sorted(file for file in [path, *path.rglob("[!_]*")] if file.is_file())
    read(path)
    for seed in range(ROUNDS // (4 if path.suffix == ".xlsx" else 1)):
        rng = random.Random(f"{source.name} {seed}")
        data = (file := rng.choice(files)).read_bytes()
        file.write_bytes(mutated(file, data, rng))
        with suppress(InputError):
            read(path)
        file.write_bytes(data)


@pytest.mark.parametrize(
    "case",
    [
        *("edge_list", "matrices", "melted_matrix", "compressed", "r_row_names", "parquet_parts", "commented_row"),
        *("bad_coordinate", "merged_cells.xlsx"),
    ],
)
def test_games(case, cases, tmp_path):
    fuzz(cases / case, describe, tmp_path)


@pytest.mark.parametrize("name", ["rows.json", "rows.yaml", "mappings.json", "columns.json"])
def test_documents(name, cases, frames, tmp_path):
    document = game_to_dict(read_game(cases / "bad_coordinate"))
    if name == "mappings.json":
        document |= {"connections": frames["matrix"].to_dict(), "pairs": frames["square"].to_dict("split")}
    elif name == "columns.json":
        document |= {"facilities": frames["facilities"].to_dict(), "pairs": frames["pairs"].to_dict("list")}
    (tmp_path / name).write_text((yaml.safe_dump if name.endswith("yaml") else json.dumps)(document))
    fuzz(tmp_path / name, describe, tmp_path)


def test_assignments(cases, tmp_path):
    game = read_game(cases / "clean")
    (tmp_path / "a.json").write_text('{"assignment": {"Alder": ["Milan"], "Birch": "Paris", "Cedar": []}}')
    (tmp_path / "b.json").write_text('[{"agent": "Alder", "facility": "Milan", "joined": true}]')
    for source in (cases / "assignments" / "joined_column.csv", tmp_path / "a.json", tmp_path / "b.json"):
        fuzz(source, lambda path: read_assignment(path, game), tmp_path)


@pytest.mark.parametrize(
    ("kind", "case"),
    [
        ("orlib", "uflib_simple.txt"),
        ("sndlib", "../sndlib/three_nodes.txt"),
        ("sndlib", "../sndlib/three_nodes.xml"),
        ("peeringdb", "peeringdb/first_page_only"),
        ("peeringdb", "peeringdb/ixlan_only"),
        ("peeringdb", "peeringdb/dump.json.bz2"),
    ],
)
def test_importers(kind, case, cases, tmp_path):
    source = cases / case
    if source.suffix == ".bz2":
        (source := tmp_path / "dump.json").write_bytes(bz2.decompress((cases / case).read_bytes()))
    options = IMPORTERS[kind].options(**({"partial": True} if "first_page" in case else {}))
    fuzz(source, lambda path: import_game(kind, path, options), tmp_path)
