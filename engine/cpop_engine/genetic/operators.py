from cpop_engine.genetic.stock import Stock as Stock
