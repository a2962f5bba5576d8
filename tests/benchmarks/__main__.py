"""Run the benchmarks: `python -m tests.benchmarks [NAME...]`. Each module here prints its tables from `run()`."""

import importlib
import os
import pkgutil
import sys
from pathlib import Path

if __name__ == "__main__":
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    available = [each.name for each in pkgutil.iter_modules([str(Path(__file__).parent)]) if each.name[0] != "_"]
    for name in sys.argv[1:] or available:
        if name not in available:
            sys.exit(f"there is no benchmark {name}; there are {', '.join(available)}")
        print(f"\n## {name}\n", flush=True)
        importlib.import_module(f"tests.benchmarks.{name}").run()
