"""What the project needs from the machine and from Python: processes, Ray, and its own packages."""
