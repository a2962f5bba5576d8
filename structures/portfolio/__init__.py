"""One study run for each row of a table of members, and the members ranked."""
