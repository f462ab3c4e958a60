"""What every screen stands on: the open project, background jobs and preferences."""
