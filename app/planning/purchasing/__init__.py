"""The buyer's jobs: one award, a schedule over several periods, and prices."""
