"""The Views tab: charts of the plan, whose bars and dots filter the timeline."""
