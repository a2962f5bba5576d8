"""Fuzzy numbers as stacks of α-cuts."""
