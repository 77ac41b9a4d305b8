"""Tables of tasks in, and tables of times out. docs/tables.md has the columns."""
