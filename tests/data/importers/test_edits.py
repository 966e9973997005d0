"""No import, calibration or saving destroys what a user has changed."""

import json
import shutil

import pytest

import ixpgame
from ixpgame.cli import main
from samples import ROOT

INVENTED = str(ROOT / "data" / "invented_dump.json")


def imported(folder, *flags):
    return main(["import", "peeringdb", INVENTED, "--out", str(folder), *flags])


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def edit(path, old=b"1000", new=b"7"):
    assert old in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old, new, 1))


@pytest.mark.parametrize("file", ["facilities.csv", "observed.csv", "ixpgame.json"])
def test_an_edited_folder_is_refused(file, tmp_path, capsys):
    edited, other = tmp_path / "edited", tmp_path / "other"
    assert [imported(edited, "--metro", "Camelot"), imported(edited, "--metro", "Brigadoon")] == [0, 0]
    imported(other, "--metro", "Dorado")
    edit(edited / file, b"Brigadoon", b"Mine")
    before = contents(edited)
    assert imported(edited, "--metro", "Brigadoon") == 2
    assert main(["calibrate", str(other), str(other / "observed.csv"), "--out", str(edited)]) == 2
    assert capsys.readouterr().err.count(f"the edits to {file} would be lost") == 2
    with pytest.raises(ixpgame.InputError, match="would be lost"):
        ixpgame.write_game(ixpgame.read_game(other), edited)
    assert contents(edited) == before


def test_a_game_that_was_changed_in_python_is_an_edit(tmp_path, capsys):
    imported(tmp_path, "--metro", "Dorado")
    ixpgame.write_game(ixpgame.read_game(tmp_path).scaled(pairs=2), tmp_path)
    assert imported(tmp_path, "--metro", "Dorado") == 2
    assert "contains what write_game wrote" in capsys.readouterr().err


def test_a_folder_without_digests_is_replaced_only_by_the_same_files(tmp_path, capsys):
    def forget():
        about = json.loads((tmp_path / "ixpgame.json").read_bytes())
        (tmp_path / "ixpgame.json").write_text(json.dumps({key: about[key] for key in ("name", "files")}))

    imported(tmp_path, "--metro", "Dorado")
    forget()
    assert imported(tmp_path, "--metro", "Dorado") == 0
    forget()
    edit(tmp_path / "facilities.csv")
    assert imported(tmp_path, "--metro", "Dorado") == 2
    assert "an earlier release wrote it" in capsys.readouterr().err


def test_a_stricter_filter_removes_the_other_metros_and_nothing_else(tmp_path):
    imported(tmp_path, "--metros")
    shutil.copytree(tmp_path / "dorado", tmp_path / "copy")
    (tmp_path / "camelot" / "notes.txt").write_text("mine")
    assert imported(tmp_path, "--metros", "--min-exchanges", "2") == 0
    assert {path.parent.name for path in tmp_path.glob("*/pairs.csv")} == {"arcadia", "brigadoon", "copy"}
    assert [path.name for path in (tmp_path / "camelot").iterdir()] == ["notes.txt"]
    assert not (tmp_path / "dorado").exists()
    assert imported(tmp_path, "--metro", "Dorado") == 2


@pytest.mark.parametrize("metro", ["brigadoon", "dorado"], ids=["replaced", "removed"])
def test_one_edited_metro_stops_the_import_of_all_before_it_changes_anything(metro, tmp_path):
    imported(tmp_path, "--metros")
    edit(tmp_path / metro / "facilities.csv")
    before = contents(tmp_path)
    assert imported(tmp_path, "--metros", "--min-exchanges", "2", "--port-price", "9") == 2
    assert contents(tmp_path) == before
