"""What the project needs from the machine and from Python. The modules can be read in any order.

`processes` ties a helper process to its parent, `ray_start` starts or joins Ray, `own_packages` notices a user's
module that hides one of ours, and `installation` asks what pip knows of the project.
"""
