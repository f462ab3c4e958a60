"""Purchasing: from the tables to a sourcing problem, and from its answer to orders, a comparison and advice."""
