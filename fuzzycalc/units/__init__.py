"""Units of measurement, for the values and expressions that users write as text."""
