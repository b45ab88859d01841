"""The genetic algorithm. `catalogue` names its operators; the other modules are compiled, for the workers."""
