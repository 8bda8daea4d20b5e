"""The part that each row and each column took in an analysis."""

from functools import singledispatch
from typing import Any

import pandas as pd

from ..core.factor_result import FactorResult
from ..core.result import Result
from ..methods.blocks.mfa import MFAResult
from ..methods.blocks.procrustes import ProcrustesResult
from ..methods.clusters.partition import Clustering
from ..methods.consensus.result import ConsensusResult
from ..methods.curves.smooth import SmoothResult
from ..methods.one_table.bootstrap import Bootstrap, ClusterBootstrap
from ..methods.two_tables.cca import CCAResult
from ..methods.two_tables.pls import PLSResult
from ..tables.blocks import BlockTable
from ..tables.errors import plural, quoted
from ..tables.prepare import Table
from .document import Text
from .parts import point_sets
from .wording import joined

Lists = dict[str, list[Any]]  # labels, by the words that introduce them


@singledispatch
def inputs(result: Result) -> list[Text]:
    """Nothing by default, for the results that keep no table."""
    return []


@inputs.register
def _of_table(result: FactorResult | SmoothResult) -> list[Text]:
    return _roles(result, result._table)


@inputs.register
def _of_clustering(result: Clustering) -> list[Text]:
    return _roles(result, result._cloud.table)


@inputs.register
def _of_bootstrap(result: Bootstrap | ClusterBootstrap) -> list[Text]:
    return inputs(result.analysis)


@inputs.register
def _of_two_tables(result: CCAResult | PLSResult) -> list[Text]:
    names = result.columns.coord.index.tolist()
    count = len(result.x_loadings if isinstance(result, PLSResult) else result.x.columns)
    active = {"Columns of x": names[:count], "Columns of y": names[count:]}
    return _roles(result, result._table, active)


@inputs.register
def _of_blocks(result: MFAResult | ProcrustesResult | ConsensusResult) -> list[Text]:
    return _roles(result, result._table, _by_block(result._blocks))


def _by_block(blocks: BlockTable | None) -> Lists:
    active = {} if blocks is None else blocks.active
    return {f"Block {quoted(name)}": list(block.columns) for name, block in active.items()}


def _roles(result: Result, table: Table, active: Lists | None = None) -> list[Text]:
    sup = table.sup_numeric + table.sup_categorical
    if placed := point_sets(result).get("sup_columns"):
        sup += placed["coord"].index.tolist()
    call, roles = result._call, {}
    for role in ("groups", "weights", "counts"):
        given = call.options.get(role) if call else None
        given = table.groups.name if role == "groups" and table.groups is not None else given
        roles[role] = given if pd.api.types.is_hashable(given) and given in table.active else None
    used = {*table.numeric, *table.categorical, *sup, *roles.values()}
    by_kind = {
        "Active numeric columns": table.numeric,
        "Active categorical columns": table.categorical,
    }
    lists = (active or by_kind) | {
        **{f"{role.capitalize()} from": [name] for role, name in roles.items() if name is not None},
        "Supplementary columns, which take no part in the fit": list(dict.fromkeys(sup)),
        "Supplementary rows, which take no part in the fit": table.sup.index.tolist(),
        "Columns not used": [name for name in table.active if name not in used],
        "Rows left out": table.dropped.tolist(),
    }
    lines = [
        Text(f"{lead}: {joined([quoted(x) for x in names], 10 if 'ows' in lead else 40)}.")
        for lead, names in lists.items()
        if names
    ]
    if table.index.equals(pd.RangeIndex(len(table.index))):
        lines.append(Text("The rows have no labels, and are numbered from 0."))
    if weightless := int((table.weights == 0).sum()):
        lines.append(Text(f"{plural(weightless, 'row has', 'rows have')} a weight of 0."))
    return lines
