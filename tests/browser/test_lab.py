"""An explorer works in a real JupyterLab."""

from courses import succeed, write_notebook
from lab import open_in_lab, run_all
from playwright.sync_api import expect

EXPLORER = """>>> import matplotlib.pyplot as plt
import factorial_course as fc
fc.interact(lambda k=2: (plt.plot([0, k])[0], f"slope {k}"), k=[1, 2])"""


def test_a_slider_changes_the_figure_in_jupyterlab(browser, tmp_path):
    succeed("init", tmp_path)
    write_notebook(tmp_path / "chapters" / "welcome.ipynb", EXPLORER)
    with open_in_lab(browser, tmp_path) as page:
        run_all(page)
        explorer = page.locator(".fc-live-explorer")
        expect(explorer).to_contain_text("slope 2", timeout=120_000)
        before = explorer.locator("img").screenshot()
        explorer.locator(".noUi-handle").press("ArrowLeft")
        expect(explorer).to_contain_text("slope 1", timeout=60_000)
        assert explorer.locator("img").screenshot() != before
