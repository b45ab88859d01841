"""What stands above the timeline: the schedule's name, the plan's figures and any warning."""
