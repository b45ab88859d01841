"""The form of bases, rules and costs."""
