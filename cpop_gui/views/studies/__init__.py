"""The studies, each in a tab of one panel."""
