"""Run a first analysis again on a part of its rows, so that cross-validation leaks nothing."""

from typing import Any

import numpy as np
import pandas as pd

from ...core.classifier import training_set
from ...core.factor_result import TripletResult
from ...tables.blocks import prepare_blocks
from ...tables.categories import Categories
from ...tables.errors import DataError
from ..blocks.mfa import MFAResult, mfa_fields
from ..blocks.weighting import Tree, weigh
from ..one_table.ca import CAResult, ca
from ..one_table.famd import FAMDResult, famd
from ..one_table.mca import MCAResult, mca
from ..one_table.pca import PCAResult, pca
from .source import varying
from .within import WithinResult, within


def refit(analysis: Any, times: np.ndarray) -> TripletResult:
    """The same analysis of the active rows, each observed `times` times."""
    table, coding = analysis._table, analysis._coding
    _, groups, options = training_set(table, times)
    if isinstance(analysis, WithinResult):
        return within(refit(analysis._source.analysis, times), groups, n_components=1)
    frame = as_given(analysis)[times > 0]
    if isinstance(analysis, CAResult):
        return ca(frame[coding.numeric], n_components=None)
    if isinstance(analysis, MFAResult):
        return _refit_blocks(analysis, frame, options)
    options["n_components"] = 1
    if isinstance(analysis, PCAResult):
        names = varying(frame, table.numeric) if analysis._scaled else table.numeric
        metric = analysis._fit.triplet.metric.values
        metric = metric[np.ix_(*[pd.Index(table.numeric).get_indexer(names)] * metric.ndim)]
        return pca(frame[names], scale=analysis._scaled, metric=metric, **options)
    if isinstance(analysis, MCAResult | FAMDResult):
        numbers, others = varying(frame, table.numeric), varying(frame, table.categorical)
        if coding.aside is not None:
            present = Categories.fit(frame, others, options["weights"])[0].labels
            options["sup_categories"] = present.intersection(coding.categories.labels[coding.aside])
        method = mca if isinstance(analysis, MCAResult) else famd
        return method(frame[numbers + others], categorical=others, **options)
    raise DataError(
        f"A {analysis._title.lower()} cannot be fitted again in each fold. Start from fc.pca of "
        "the same columns: its discriminant analysis is the same."
    )


def _refit_blocks(analysis: MFAResult, frame: pd.DataFrame, options: dict[str, Any]) -> MFAResult:
    """An MFA, nested or not, whose blocks are balanced again on these rows."""
    blocks, nodes = analysis._weighting.blocks.active, analysis._weighting.active
    members = {name: kept for name in blocks if (kept := varying(frame, blocks[name].columns))}

    def below(parent: Any) -> Tree:
        children = {node.name: below(node.name) for node in nodes if node.parent == parent}
        return {name: tree or None for name, tree in children.items() if tree or name in members}

    checked = prepare_blocks(
        frame,
        members,
        scale={name: blocks[name].scaled for name in members},
        categorical=analysis._table.categorical,
        **options,
    )
    weighting = weigh(checked, 1, below(None))
    return MFAResult(**mfa_fields(weighting, weighting.decompose(1)))


def as_given(analysis: Any) -> pd.DataFrame:
    """The active rows with their gaps back: values imputed from all the rows would leak."""
    if isinstance(analysis, WithinResult):
        return analysis._with_groups(as_given(analysis._source.analysis))
    return analysis.data if analysis._table.unfilled is None else analysis._table.unfilled
