"""From the checker's report to a Plan, with its reasons and load plans in words."""
