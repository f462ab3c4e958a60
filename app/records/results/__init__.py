"""What the jobs produce, as frozen values."""
