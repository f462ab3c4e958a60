"""The tables whose rows hold on some days only: orders and rosters."""
