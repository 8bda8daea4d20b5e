"""Figures. Each takes an optional matplotlib Axes as `ax`, and returns the Axes it drew on."""

from .axes import components, contributions, scree, stability
from .blocks import block_links, block_map, partial_axes, partial_points, procrustes_residuals
from .clusters import cluster_map, dendrogram, group_traits, inertia_loss, kmeans_step, silhouette
from .columns import biplot, circle
from .consensus import (
    block_circle,
    block_power,
    block_r2,
    block_rows,
    block_variables,
    interstructure,
    path_diagram,
)
from .curves import (
    eigenfunctions,
    fitted_curves,
    gcv,
    mean_and_component,
    row_path,
    smoothing_stability,
)
from .distances import shepard
from .distributions import box, density, histogram
from .groups import (
    confusion,
    decision_regions,
    discriminant_weights,
    group_histograms,
    group_map,
    permutations,
)
from .interactive import interactive
from .links import matrix, mosaic, scatter_matrix
from .one_table import categories, correspondence, variables
from .rows import rows
from .two_tables import two_set_circle, two_set_rows, two_set_scores

__all__ = [
    "biplot",
    "block_circle",
    "block_links",
    "block_map",
    "block_power",
    "block_r2",
    "block_rows",
    "block_variables",
    "box",
    "categories",
    "circle",
    "cluster_map",
    "components",
    "confusion",
    "contributions",
    "correspondence",
    "decision_regions",
    "dendrogram",
    "density",
    "discriminant_weights",
    "eigenfunctions",
    "fitted_curves",
    "gcv",
    "group_histograms",
    "group_map",
    "group_traits",
    "histogram",
    "inertia_loss",
    "interactive",
    "interstructure",
    "kmeans_step",
    "matrix",
    "mean_and_component",
    "mosaic",
    "partial_axes",
    "partial_points",
    "path_diagram",
    "permutations",
    "procrustes_residuals",
    "row_path",
    "rows",
    "scatter_matrix",
    "scree",
    "shepard",
    "silhouette",
    "smoothing_stability",
    "stability",
    "two_set_circle",
    "two_set_rows",
    "two_set_scores",
    "variables",
]
