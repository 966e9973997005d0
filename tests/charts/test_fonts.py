import pytest
from matplotlib.figure import Figure

from ixpgame.charts import fonts
from ixpgame.charts.style import paper_style, save_figure


def saved(name, path):
    with paper_style():
        axes = Figure().subplots()
        axes.bar([name], [1])
        axes.set_title(name)
        save_figure(axes.figure, path)
    return axes


def test_a_name_that_no_font_has_gets_a_warning(monkeypatch, tmp_path):
    monkeypatch.setattr(fonts, "_FAMILIES", ("DejaVu Sans",))
    with pytest.warns(UserWarning, match="missing from font"):
        saved("東", tmp_path / "a.pdf")


@pytest.mark.filterwarnings("error")
def test_a_letter_comes_from_the_first_installed_font_that_has_it(monkeypatch, tmp_path, caplog):
    monkeypatch.setattr(fonts, "_FAMILIES", ("DejaVu Sans", "No Such Font", "STIXGeneral"))
    saved("a ⌖", tmp_path / "a.pdf")
    assert b"STIXGeneral" in (tmp_path / "a.pdf").read_bytes()
    assert "No Such Font" not in caplog.text
