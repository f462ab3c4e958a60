"""The command line, on argparse. ``commands`` lists the sub-commands, and ``main`` runs one."""
