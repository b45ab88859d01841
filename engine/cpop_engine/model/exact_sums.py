"""Sums in whole numbers of 2 ** -80, so that taking a figure out of one leaves no rounding behind."""

ONE = 1 << 80  # 1, in these units: fine enough to hold every bit of any float above a millionth


def exact(figure: float) -> int:
    numerator, denominator = figure.as_integer_ratio()
    return numerator * ONE // denominator
