"""Reading study files, and running them."""
