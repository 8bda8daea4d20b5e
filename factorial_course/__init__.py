"""French-school factorial data analysis, to learn and to use.

>>> import factorial_course as fc
>>> fc.pca(fc.datasets.load("grades")).rows.coord.shape
(9, 4)
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .methods.analyse import analyse
from .methods.blocks.gpa import gpa
from .methods.blocks.hmfa import hmfa
from .methods.blocks.mfa import mfa
from .methods.blocks.pmfa import pmfa
from .methods.clusters.describe_groups import describe_groups
from .methods.clusters.hclust import hclust
from .methods.clusters.hcpc import hcpc
from .methods.clusters.kmeans import kmeans
from .methods.clusters.pam import pam
from .methods.clusters.silhouettes import silhouettes
from .methods.clusters.varclus import varclus
from .methods.consensus.gcca import gcca
from .methods.consensus.indscal import indscal
from .methods.consensus.pls_path import pls_path
from .methods.consensus.statis import statis
from .methods.curves.fpca import fpca
from .methods.curves.smooth import smooth
from .methods.description.association import association
from .methods.description.correlation_ratio import correlation_ratio
from .methods.description.cut import cut
from .methods.description.describe import describe
from .methods.description.describe_axes import describe_axes
from .methods.description.independence import independence
from .methods.distances.euclidean import is_euclidean
from .methods.distances.mds import mds
from .methods.distances.measures import distances, similarity_to_distance
from .methods.distances.variables import variable_distances
from .methods.groups.afd import afd
from .methods.groups.between import between
from .methods.groups.cross_validate import cross_validate
from .methods.groups.permutation import permutation_test
from .methods.groups.stepwise import stepwise
from .methods.groups.within import within
from .methods.groups_blocks.afd_tm import afd_tm
from .methods.groups_blocks.statis_lda import statis_lda
from .methods.one_table.ca import ca
from .methods.one_table.cross import cross
from .methods.one_table.dimension import choose_dimension
from .methods.one_table.famd import famd
from .methods.one_table.impute import impute
from .methods.one_table.mca import mca
from .methods.one_table.pca import pca
from .methods.one_table.varimax import varimax
from .methods.two_tables.canonical_tests import canonical_tests
from .methods.two_tables.cca import cca
from .methods.two_tables.pls import pls
from .tables import datasets
from .tables.errors import DataError, DataWarning
from .tables.reading.distances import read_distances
from .tables.reading.table import read_table

if TYPE_CHECKING:
    from . import course, plot
    from .reports.write import report
    from .widgets.explore import explore
    from .widgets.interact import interact
    from .widgets.quiz import quiz

__all__ = [
    "DataError",
    "DataWarning",
    "afd",
    "afd_tm",
    "analyse",
    "association",
    "between",
    "ca",
    "canonical_tests",
    "cca",
    "choose_dimension",
    "correlation_ratio",
    "course",
    "cross",
    "cross_validate",
    "cut",
    "datasets",
    "describe",
    "describe_axes",
    "describe_groups",
    "distances",
    "explore",
    "famd",
    "fpca",
    "gcca",
    "gpa",
    "hclust",
    "hcpc",
    "hmfa",
    "impute",
    "independence",
    "indscal",
    "interact",
    "is_euclidean",
    "kmeans",
    "mca",
    "mds",
    "mfa",
    "pam",
    "pca",
    "permutation_test",
    "plot",
    "pls",
    "pls_path",
    "pmfa",
    "quiz",
    "read_distances",
    "read_table",
    "report",
    "silhouettes",
    "similarity_to_distance",
    "smooth",
    "statis",
    "statis_lda",
    "stepwise",
    "varclus",
    "variable_distances",
    "varimax",
    "within",
]

# These need matplotlib or ipywidgets, so they load at first use.
_LAZY_MODULES = ("course", "plot")
_LAZY_FUNCTIONS = {
    "explore": ".widgets.explore",
    "interact": ".widgets.interact",
    "quiz": ".widgets.quiz",
    "report": ".reports.write",
}


def __getattr__(name: str) -> Any:
    if name in _LAZY_MODULES:
        return import_module(f".{name}", __name__)
    if name in _LAZY_FUNCTIONS:
        return getattr(import_module(_LAZY_FUNCTIONS[name], __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
