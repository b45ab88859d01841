"""Plans as files: one row a leg, in a CSV or on a workbook's sheet."""

from cpop_engine.formats.plan.reading import check_plan_file, read_carry_in, read_plan, scan_plan
from cpop_engine.formats.plan.writing import check_plan_path, write_plan

__all__ = ["check_plan_file", "check_plan_path", "read_carry_in", "read_plan", "scan_plan", "write_plan"]
