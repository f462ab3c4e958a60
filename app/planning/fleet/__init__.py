"""Fleet sizing: a period's orders planned with each of many fleets."""
