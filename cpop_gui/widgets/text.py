"""Numbers, durations and tooltips as the window writes them."""

import html


def count(number: int, thing: str, things: str = "") -> str:
    return f"{number:,} {thing if number == 1 else things or thing + 's'}"


def money(amount: float) -> str:
    return f"{amount:,.2f}"


def change(amount: float, digits: int = 0) -> str:
    """A difference, always with its sign."""
    size = f"{abs(amount):,.{digits}f}"
    return f"{'±' if not size.strip('0.') else '+' if amount > 0 else '−'}{size}"


def hours(minutes: float) -> str:
    """A duration as hours and minutes, such as 26:05."""
    whole = round(abs(minutes))
    return f"{'−' if minutes < 0 else ''}{whole // 60:,}:{whole % 60:02}"


def elapsed(seconds: float) -> str:
    if seconds < 60:
        return f"{seconds:.1f} s"
    return f"{int(seconds) // 60:,} min {int(seconds) % 60} s".removesuffix(" 0 s")


def tooltip(title: str, *lines: str) -> str:
    """Qt guesses whether a tooltip is markup, so it always is, with the planner's text escaped."""
    body = "".join(f"<br>{html.escape(line)}" for line in lines if line)
    return f"<p style='white-space:pre'><b>{html.escape(title)}</b>{body}</p>"


def paragraph(text: str, look: str = "muted") -> str:
    """Plain text as a paragraph of HTML in the style sheet's class `look`, or nothing if there is no text."""
    return f"<p class='{look}'>{html.escape(text)}</p>" if text else ""


def literal(text: str) -> str:
    """Text for a menu or a button, where one & would underline the next letter."""
    return text.replace("&", "&&")
