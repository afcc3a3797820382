"""The decoder and the encoder as Amaranth components, and the generated folder.

The public API is the list in `__init__.pyi`; every module below this package is private.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
