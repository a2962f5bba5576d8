"""`python -m fuzzycalc` is the `fuzzycalc` command."""

from fuzzycalc.cli import app

if __name__ == "__main__":
    app(prog_name="fuzzycalc")
