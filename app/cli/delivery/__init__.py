"""The commands about deliveries: plan, close, fleet and distances."""
