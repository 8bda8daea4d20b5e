"""What the chapters use besides the methods: settings, figures to drag, code, printed tables."""

from .display import setup
from .dragging import drag
from .excerpts import source
from .printed import compare, printed

__all__ = ["compare", "drag", "printed", "setup", "source"]
