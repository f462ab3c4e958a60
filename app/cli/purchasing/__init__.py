"""The commands about purchases and prices: buy, allocate and price."""
