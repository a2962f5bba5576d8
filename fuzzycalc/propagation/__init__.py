"""Carrying fuzzy inputs through a model by the extension principle."""
