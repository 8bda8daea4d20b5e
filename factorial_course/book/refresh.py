"""Run notebooks and store their text outputs: python -m factorial_course.book.refresh FILE...

Images, widgets and figures with a script are not stored. The build draws them, and nbval could not
compare them.
"""

import sys
from pathlib import Path

import nbformat

from ..plot.embedded import SHARED
from .cells import fold_for_jupyter
from .run import run

KEPT = ("text/plain", "text/html", "text/markdown", "text/latex")
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    run(notebook, path.parent, timeout=300)
    notebook.metadata = nbformat.from_dict(METADATA)
    fold_for_jupyter(notebook.cells)
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if "data" in output:
                output.data = {kind: data for kind, data in output.data.items() if kind in KEPT}
                if SHARED.search(output.data.get("text/html", "")):
                    del output.data["text/html"]
                output.metadata = {}
    nbformat.write(notebook, path)


if __name__ == "__main__":
    for name in sys.argv[1:]:
        refresh(Path(name))
        print(f"Refreshed {name}")
