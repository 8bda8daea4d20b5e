"""What the reading of an axis must know of each kind of result, and the sentences that differ."""

from dataclasses import dataclass, replace
from functools import singledispatch

import numpy as np
import pandas as pd

from ..core.factor_result import FactorResult, TripletResult
from ..methods.blocks.hmfa import HMFAResult
from ..methods.blocks.mfa import MFAResult
from ..methods.consensus.gcca import GCCAResult
from ..methods.consensus.indscal import INDSCALResult
from ..methods.consensus.pls_path import PLSPathResult
from ..methods.groups.afd import AFDResult
from ..methods.groups.between import BetweenResult
from ..methods.groups.result import GroupResult
from ..methods.groups.within import WithinResult
from ..methods.groups_blocks.afd_tm import AFDTMResult
from ..methods.one_table.ca import CAResult
from ..methods.one_table.indicators import IndicatorResult
from ..methods.one_table.pca import PCAResult
from ..methods.one_table.varimax import VarimaxResult
from ..methods.two_tables.cca import CCAResult
from ..methods.two_tables.pls import PLSResult
from .wording import by_size, named, percent


@dataclass(frozen=True)
class Terms:
    who: str = "rows"  # what an axis sets apart
    compared: str = ""  # with what, if not with the whole
    of_counts: bool = False  # whether the columns are those of a contingency table
    masses: pd.Series | None = None  # of these columns, where a rare one can make an axis
    unscaled: bool = False
    eta2: pd.DataFrame | None = None  # of the categorical columns


@singledispatch
def terms(result: FactorResult | None) -> Terms:
    return Terms()


@terms.register
def _of_pca(result: PCAResult) -> Terms:
    return Terms(unscaled=not np.allclose(result.columns.dist2, 1))


@terms.register
def _of_ca(result: CAResult) -> Terms:
    return Terms(of_counts=True, masses=result.columns.weight)


@terms.register
def _of_indicators(result: IndicatorResult) -> Terms:
    return Terms(eta2=result.eta2)


@terms.register
def _of_groups(result: GroupResult | WithinResult) -> Terms:
    return Terms(of_counts=terms(result._source.analysis).of_counts)


@terms.register
def _of_between(result: BetweenResult) -> Terms:
    return replace(_of_groups(result), who="groups")


@terms.register
def _of_within(result: WithinResult) -> Terms:
    return replace(_of_groups(result), compared=", compared with their own group")


@singledispatch
def share(result: FactorResult, axis: str) -> str:
    """The first sentence on an axis: how much it shows."""
    values = result._leading()
    value, part = values.loc[axis, ["eigenvalue", "percent"]]
    if pd.isna(part):
        return f"The eigenvalue of {axis} is {value:.4g}."
    positive, total = values[values["eigenvalue"] > 0], "the total inertia"
    if abs(positive["percent"].sum() - 100) < 1e-6:
        total = f"the sum of the {'positive ' * (len(positive) < len(values))}eigenvalues"
    return f"The eigenvalue of {axis} is {value:.4g}, or {percent(part)} of {total}."


@share.register
def _share_of_inertia(result: TripletResult | VarimaxResult, axis: str) -> str:
    return _carries(result, axis)


@share.register
def _share_between(result: BetweenResult, axis: str) -> str:
    return _carries(result, axis, " between the groups")


@share.register
def _share_within(result: WithinResult, axis: str) -> str:
    return _carries(result, axis, " within the groups")


def _carries(result: FactorResult, axis: str, scope: str = "") -> str:
    line = result.eigenvalues.loc[axis]
    if pd.notna(line.get("benzecri")):
        scope += f" ({percent(line['benzecri'])} with Benzécri's correction)"
    return f"{axis} carries {percent(line['percent'])} of the inertia{scope}."


@share.register
def _share_of_afd(result: AFDResult, axis: str) -> str:
    power = result.eigenvalues["power"][axis]
    return (
        f"{percent(100 * power)} of the variance along {axis} lies between the groups: "
        f"its discriminant power is {power:.3f}."
    )


@share.register
def _share_of_cca(result: CCAResult, axis: str) -> str:
    return (
        f"The canonical correlation is {result.correlations[axis]:.3f}. Below, {axis} is the "
        "canonical variable of x, and the columns of both tables are correlated with it."
    )


@share.register
def _share_of_pls(result: PLSResult, axis: str) -> str:
    x, y = map(percent, result.explained.loc[axis, ["x", "y"]])
    return f"{axis} carries {x} of the variance of x, and explains {y} of that of y."


@singledispatch
def by_block(result: FactorResult, axis: str) -> str:
    """The sentence on the part that each block takes in an axis, if there are blocks."""
    return ""


def _ranked(words: str, values: pd.Series, form: str = "{:.2f}") -> str:
    return f"{words}: {named(by_size(values), form, limit=8)}."


@by_block.register
def _by_contribution(result: MFAResult, axis: str) -> str:
    return _ranked("By block", result.blocks.contrib[axis], "{:.1f} %")


@by_block.register
def _by_leaf(result: HMFAResult, axis: str) -> str:
    contrib = result.blocks.contrib[axis]
    return _ranked("By block", contrib[~contrib.index.isin(result.hierarchy["parent"])], "{:.1f} %")


@by_block.register
def _by_r2(result: GCCAResult | PLSPathResult | AFDTMResult, axis: str) -> str:
    return _ranked("The squared correlation with each block's own variable is", result.r2[axis])


@by_block.register
def _by_salience(result: INDSCALResult, axis: str) -> str:
    return _ranked("The weight that each block gives it is", result.saliences[axis])
