"""The default algorithm: a firefly swarm whose random flight is ruin and recreate."""
