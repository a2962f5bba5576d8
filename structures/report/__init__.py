"""Showing a result. Everything here works from the result alone, whatever kind of study gave it."""
