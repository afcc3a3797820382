"""The commands' options, in groups that turn themselves into codes, rules and hardware.

A module here imports the libraries only inside its functions, so that --help answers at once.
"""
