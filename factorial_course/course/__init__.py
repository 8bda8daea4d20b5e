"""What the chapters use besides the methods: display settings, code excerpts, printed tables."""

from .display import setup
from .excerpts import source
from .printed import compare, printed

__all__ = ["compare", "printed", "setup", "source"]
