"""What a correspondence analysis holds: profiles, distances, rebuilt counts and new rows."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...core.factor_result import TripletResult, tie_notes
from ...core.points import Points
from ...core.result import result_class
from ...core.summary import Summary
from ...core.triplet import TIE_TOLERANCE
from ...tables.coded import CodedTable
from ...tables.coding import new_rows
from ...tables.columns import Data, numeric_values
from ...tables.counts import MAX_CELLS, Counts, refuse_negative, sparse_counts
from ...tables.errors import DataError, check_choice, listing, plural


@result_class
class CAResult(TripletResult):
    columns: Points
    tests: pd.DataFrame  # for each q, the test that q axes leave nothing but noise
    _counts: Counts

    _title = "Correspondence analysis"

    @property
    def data(self) -> pd.DataFrame:
        """The active rows of the table of counts; sparse if it was given so."""
        if not self._fit.triplet.table.is_sparse:
            return self._table.active
        labels = self._table.active.index, self._counts.columns
        return pd.DataFrame.sparse.from_spmatrix(self._counts.active, *labels).fillna(0)

    @property
    def row_profiles(self) -> pd.DataFrame:
        """Each active row divided by its total."""
        return self._dense(lambda: profiles(self._counts.active), "row_profiles")

    @property
    def column_profiles(self) -> pd.DataFrame:
        """Each active column divided by its total."""
        return self._dense(lambda: profiles(self._counts.active.T).T, "column_profiles")

    def _notes(self) -> tuple[str, ...]:
        """What was dropped, which axes are tied or left out, and whether the table falls apart."""
        fit, notes = self._fit, list(self._table.notes)
        notes += tie_notes(np.append(fit.eigenvalues, fit.following), fit.kept)
        if fit.eigenvalues[0] > 1 - TIE_TOLERANCE:
            notes.append(
                "An eigenvalue of 1 means that the table splits into blocks that share no row or "
                "column. Analyse each block on its own."
            )
        if fit.following:
            notes.append(
                f"Only the first axes of this sparse table ({fit.rank}) "
                "were computed. Percentages and cos² still refer to the whole inertia."
            )
        cells = self._counts.active.data if fit.triplet.table.is_sparse else self._counts.active
        if (cells != np.round(cells)).any():
            notes.append("Some cells are not whole numbers: the tests only hold for counts.")
        return tuple(notes)

    def distances(self, of: str = "rows") -> pd.DataFrame:
        """The χ² distances between the profiles of the active "rows", or of the "columns".

        >>> fc.ca(fc.datasets.load("caithness")).distances().loc["blue"].round(2).tolist()
        [0.0, 0.13, 0.6, 1.11]
        """
        from scipy.spatial.distance import pdist, squareform  # slow to import

        check_choice("of", of, ["rows", "columns"])
        mine, others = (self.rows, self.columns) if of == "rows" else (self.columns, self.rows)
        refuse_large((len(mine), len(mine)), "The matrix of distances")
        table = self.row_profiles if of == "rows" else self.column_profiles.T
        values = pdist(table.to_numpy() / np.sqrt(others.weight.to_numpy()))
        return pd.DataFrame(squareform(values), index=table.index, columns=table.index)

    def reconstruct(self, q: int | None = None) -> pd.DataFrame:
        """The counts rebuilt from the first q axes, by default the kept ones.

        q = 0 gives the counts expected under independence. The margins are always exact, and a
        small count can come back negative.

        >>> fc.ca(fc.datasets.load("caithness")).reconstruct(2).loc["blue"].round().tolist()
        [321.0, 48.0, 239.0, 106.0, 5.0]
        """
        refuse_large(self._counts.active.shape, "The rebuilt table")
        return super().reconstruct(q) * self._counts.active.sum(axis=1)[:, None]

    def _dense(self, make: Any, name: str) -> pd.DataFrame:
        refuse_large(self._counts.active.shape, name)
        values = make()
        values = values if isinstance(values, np.ndarray) else values.toarray()
        return pd.DataFrame(values, index=self._table.active.index, columns=self._counts.columns)

    def _code(self, new: Data) -> tuple[pd.Index, CodedTable]:
        columns = self._counts.columns
        if new is self._table.sup:  # if the table is sparse, this frame holds only the labels
            return new.index, against(self._coding.centre, self._counts.sup_rows)
        if found := sparse_counts(new):
            values, rows, names = found
            if not hasattr(new, "columns") and len(names) == len(columns):
                names = columns  # like an array, it is matched by position
            if len(absent := columns.difference(names, sort=False)):
                raise DataError(f"The new rows lack the columns {listing(absent)}. Give them all.")
            values = values[:, names.get_indexer(columns)]
        else:
            frame = new_rows(new, columns.tolist())
            values, rows = numeric_values(frame, columns.tolist()), frame.index
        refuse_negative(values, rows, columns)
        if (empty := values.sum(axis=1) == 0).any():
            raise DataError(
                f"Rows with no count in the active columns have no profile: "
                f"{listing(rows[empty])}. Leave them out."
            )
        return rows, against(self._coding.centre, values)

    def _dimension(self) -> int:
        return min(self._counts.active.shape) - 1

    def _dimension_rules(self) -> dict[str, tuple[int, str]]:
        passed = np.append(self.tests["p_value"] > 0.05, True)
        return {"test": (int(passed.argmax()), "the first q that K_q does not reject at 5 %")}

    def _facts(self) -> str:
        (r, c), total = self._counts.active.shape, self._counts.active.sum()
        extra = {
            "supplementary row": len(self._table.sup),
            "supplementary column": len(self._counts.sup_names) + len(self._table.sup_categorical),
        }
        facts = [f"{r:,} × {c:,} table", f"total {total:,.10g}", f"Φ² = {self.inertia:.4g}"]
        return ", ".join(facts + [plural(size, noun) for noun, size in extra.items() if size])

    def _summary(self) -> Summary:
        summary = super()._summary()
        return replace(summary, tables=summary.tables | {"Tests that q axes suffice": self.tests})


def profiles(values: Any) -> Any:
    """Each row divided by its total."""
    totals = values.sum(axis=1)[:, None]
    return values / totals if isinstance(values, np.ndarray) else (values / totals).tocsr()


def against(margin: np.ndarray, values: Any) -> CodedTable:
    """The profiles of these rows, as relative departures from the mean profile."""
    return CodedTable((profiles(values),), margin, margin)


def refuse_large(
    shape: tuple[int, int], what: str, remedy: str = "Work from the coordinates instead."
) -> None:
    rows, columns = shape
    if rows * columns > MAX_CELLS:
        raise DataError(
            f"{what} would have {rows:,} × {columns:,} cells, and the limit is {MAX_CELLS:,}. "
            f"{remedy}"
        )
