"""A day's deliveries: records in, a routing problem, a checked plan out."""
