"""Questions asked of a member. Each analysis gives its answers in the one shape of `results`."""
