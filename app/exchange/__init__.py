"""Tables and benchmark files, in and out."""
