"""Several days planned together: the multi-period vehicle routing problem with release and due dates."""
