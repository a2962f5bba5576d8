"""`python -m structures` is the `structures` command."""

from structures.cli import app

if __name__ == "__main__":
    app(prog_name="structures")
