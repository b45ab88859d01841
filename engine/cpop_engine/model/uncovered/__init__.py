"""Why flights have no crew. It needs no solver, so runs and exported workbooks can both give the reasons."""
