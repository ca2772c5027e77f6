"""One folder for each kind of course. docs/architecture.md says how to add one."""
