"""Classical multidimensional scaling (chapter 7): the PCA of a matrix of distances."""

from typing import Any, ClassVar

import numpy as np
import pandas as pd

from ...core.factor_result import FactorResult, eigenvalue_table
from ...core.points import on_axes
from ...core.result import result_class, result_function
from ...core.summary import Summary
from ...core.triplet import axes_to_keep, signs
from ...tables.coding import new_rows
from ...tables.columns import Data, Labels, PerRow, numeric_values
from ...tables.distance_matrix import entry, prepare_distances
from ...tables.errors import DataError, check_choice, plural
from .euclidean import CORRECTIONS, additive_constant
from .scaling import ScaledPoints, Scaling
from .spectrum import quick_spectrum


@result_class
class MDSResult(FactorResult):
    euclidean: bool  # whether the analysed distances are, once corrected
    constant: float  # of the correction; 0 without one
    _scaling: Scaling
    _first: np.ndarray  # the eigenvalues that the fit found

    _title = "Multidimensional scaling"

    def _eigenvalues(self) -> pd.DataFrame:
        """Every non-null eigenvalue, the negative ones last. Percentages are of the positive."""
        values = self._scaling.spectrum.values
        table = eigenvalue_table(values, values[values > 0].sum())
        return table.assign(cumulative=table["percent"].clip(lower=0).cumsum())

    # Declared as a ClassVar, it stops being a field, and so is computed only when read.
    eigenvalues: ClassVar[Any] = property(_eigenvalues)  # type: ignore[misc, assignment]

    @property
    def data(self) -> pd.DataFrame:
        """The distances between the active points, before any correction."""
        return self._scaling.given

    def _notes(self) -> tuple[str, ...]:
        """Whether the distances are Euclidean or were corrected, and which axes are tied."""
        notes, scaling = [], self._scaling
        if self.constant and scaling.correction == "lingoes":
            notes.append(f"Lingoes's correction adds 2 × {self.constant:,.7g} to each square.")
        elif self.constant:
            notes.append(f"Cailliez's correction adds {self.constant:,.7g} to each distance.")
        if not scaling.solved:
            notes.append("Only the first axes were computed. Reading .eigenvalues computes all.")
        if not self.euclidean:
            extent = "the percentages need all the eigenvalues"
            if scaling.solved:
                negative = self.eigenvalues.query("eigenvalue < 0")
                extent = (
                    f"{plural(len(negative), 'negative eigenvalue')}, down to "
                    f"{negative['eigenvalue'].min():,.6g}, "
                    f"worth {-negative['percent'].sum():.3g} % of the positive ones"
                )
            notes.append(f"The distances are not Euclidean: {extent}.")
        return (*notes, *super()._notes())

    def transform(self, new: Data) -> pd.DataFrame:
        """Coordinates of new points, from their distances to every active point.

        `new` has a row for each new point. Its columns are matched to the active points by label,
        or by position in an array.

        >>> roads = fc.datasets.load("road_distances")
        >>> result = fc.mds(roads.drop(index="Paris", columns="Paris"), n_components=2)
        >>> result.transform(roads.loc["Paris"]).round(0).shape
        (1, 2)
        """
        coord = self.rows.coord
        names = coord.index.tolist()
        if coord.index.has_duplicates:
            if isinstance(new, pd.DataFrame | pd.Series | dict):
                raise DataError(
                    "Some active points share a label, so columns cannot be matched by name. "
                    "Pass an array, with the distances in the order of the active points."
                )
            names = list(range(len(names)))
        frame = new_rows(new, names)[names]
        values = numeric_values(frame, names)
        if (values < 0).any():
            place = entry(frame, *np.argwhere(values < 0)[0])
            raise DataError(f"Distances cannot be negative, but {place}. Correct it.")
        placed = self._scaling.project(values, coord.to_numpy(), self._first[: coord.shape[1]])
        return on_axes(placed, frame.index)

    def _leading(self) -> pd.DataFrame:
        if self._scaling.solved:
            return self.eigenvalues
        return eigenvalue_table(self._first, self._scaling.inertia if self.euclidean else np.nan)

    def _axis(self, axis: str | int) -> str:
        name, known = f"F{axis}" if isinstance(axis, int) else axis, self._leading()["eigenvalue"]
        if name in known.index[known < 0].tolist():
            raise DataError(f"Axis {name} has a negative eigenvalue, and so no coordinates.")
        return super()._axis(axis)

    def _parts(self) -> list[str]:
        return ["eigenvalues", *super()._parts()]

    def _summary(self) -> Summary:
        tables = {"Eigenvalues": self._leading().dropna(axis=1)}
        return self._summarise(self._title, self._facts(), tables, max_rows=6)


@result_function
def mds(
    distances: Data,
    *,
    n_components: int | None = 5,
    weights: PerRow = None,
    counts: PerRow = None,
    sup_rows: Labels = None,
    correction: str | None = None,
) -> MDSResult:
    """Classical scaling: a map of points of which only the distances are known.

    Parameters
    ----------
    distances : DataFrame or array, n × n
        Symmetric, with a zero diagonal; at most 10,000 points. `fc.distances` makes one from a
        table, and `fc.variable_distances` one for a map of its columns.
    n_components : int or None
        How many axes to keep, at most the number of positive eigenvalues; None for all.
    weights, counts : one value for each point
        The relative importance of each point; how many times it was observed.
    sup_rows : labels
        Points to place on the axes without letting them build the axes.
    correction : None, "lingoes" or "cailliez"
        Add to the squared distances, or to the distances, the smallest constant that makes them
        Euclidean. A distance of 0 stays 0.

    Returns
    -------
    MDSResult
        With `eigenvalues` (on the scale of PCA, negative ones included), `rows`, `sup_rows`,
        `euclidean`, `constant`, and the methods `transform` and `flip`. Percentages and cos² refer
        to the positive eigenvalues. On each axis the farthest point is on the positive side.
        Beyond 500 points, eigenvalues that the kept axes do not need are computed when first read.

    Examples
    --------
    >>> result = fc.mds(fc.datasets.load("road_distances"))
    >>> result.eigenvalues["percent"].round(1).iloc[[0, 1, -1]].tolist()
    [54.0, 32.8, -6.2]
    """
    check_choice("correction", correction, CORRECTIONS)
    table, frame = prepare_distances(distances, weights=weights, counts=counts, sup_rows=sup_rows)
    active, labels, masses = table.positions, table.active.index, table.weights
    among = frame.iloc[active, active] if len(table.sup) else frame
    counted = among if masses.all() else among.iloc[masses > 0, masses > 0]
    constant = additive_constant(counted.to_numpy(), counted.index, correction)
    scaling = Scaling(among, masses, correction, constant)
    if not 0 < scaling.inertia < np.inf:
        raise DataError("The distances are all 0, or too large to be squared. Check the matrix.")

    # One more axis than is kept shows whether the last one is tied.
    wanted = axes_to_keep(n_components, len(among)) + 1
    spectrum, whole, euclidean = quick_spectrum(scaling.products(), wanted)
    if whole:
        scaling.remember(spectrum)
    q = axes_to_keep(n_components, int(np.count_nonzero(spectrum.values > 0)))
    values = spectrum.values[:q]
    coord = scaling.coordinates(values, spectrum.vectors[:, :q])
    coord *= signs(coord[masses > 0], counted.index)

    sup = None
    if len(table.sup):
        new = np.delete(frame.to_numpy(), active, axis=0)[:, active]
        sup = ScaledPoints(
            (scaling, euclidean, new),
            coord=on_axes(scaling.project(new, coord, values), table.sup.index),
            weight=pd.Series(0.0, table.sup.index, name="weight"),
        )
    rows = ScaledPoints(
        (scaling, euclidean, None),
        coord=on_axes(coord, labels),
        contrib=on_axes(100 * masses[:, None] * coord**2 / values, labels),
        weight=pd.Series(masses, labels, name="weight"),
    )
    return MDSResult(  # type: ignore[call-arg]
        rows=rows,
        sup_rows=sup,
        euclidean=euclidean,
        constant=constant,
        _table=table,
        _scaling=scaling,
        _first=spectrum.values,
    )
