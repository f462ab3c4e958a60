"""What goes out with a plan: its drivers, their papers, and the messages to stores."""
