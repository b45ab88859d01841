"""Fitting: the few changes of an airline's practice, and never of the law, that let a schedule be covered."""
