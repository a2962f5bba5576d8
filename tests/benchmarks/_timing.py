import time

from sympy.core.cache import clear_cache


def timed(work, repeats=3):
    """The result of the work, and its least time in seconds with SymPy's cache emptied before each run."""
    times = []
    for _ in range(repeats):
        clear_cache()
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return result, min(times)


def print_table(header, rows):
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |")
    print(flush=True)
