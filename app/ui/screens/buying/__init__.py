"""The buyer's pages, and the parts that they share."""
