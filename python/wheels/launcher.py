#!python
"""The command aivfz of a self-contained wheel, where the tool must stay beside its libraries."""

import importlib.util
import os
import signal
import sys

package = importlib.util.find_spec("aivfz")
assert package is not None and package.origin is not None
signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and the tool would inherit that.
os.execv(os.path.join(os.path.dirname(package.origin), "bin", "aivfz"), sys.argv)
