"""Equations composed into the limit states of whole members."""
