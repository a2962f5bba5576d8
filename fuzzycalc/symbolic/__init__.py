"""From text and SymPy expressions to a graph of operations, its gradient, and a tape that evaluates both."""
