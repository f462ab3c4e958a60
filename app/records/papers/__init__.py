"""What leaves the office with a plan: the drivers' papers and reports, links, and messages to stores."""
