"""What the executor starts for `--nodes FILE.py`. Python puts this folder on the path, so `missiontree` is found."""

import sys

if sys.version_info < (3, 10):
    sys.exit("Nodes in Python need Python 3.10 or later. Name another interpreter in MISSIONTREE_PYTHON.")

from missiontree._server import serve

sys.exit(serve(sys.argv.pop(1)))
