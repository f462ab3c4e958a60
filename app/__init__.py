"""The Kunang application: records, files, planning, reports, commands and the window."""
