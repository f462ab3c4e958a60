"""What the default algorithm does round its searches: priorities first, then balance, and the last touches."""
