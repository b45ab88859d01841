"""Days of operation: 1.3.5.., Daily, Except WED/FRI, Mo-Fr, YYYYYNN."""

import re

from cpop_engine.formats.schedule.vocabulary import fold

EVERY_DAY = frozenset(range(7))
_NAMES = """monday montag lundi lunes segunda lunedi pazartesi pzt понедельник пн 一 月 월
    |tuesday dienstag mardi martes terca martedi sali вторник вт 二 火 화
    |wednesday weds mittwoch mercredi miercoles quarta mercoledi carsamba среда ср 三 水 수
    |thursday donnerstag jeudi jueves quinta giovedi persembe четверг чт 四 木 목
    |friday freitag vendredi viernes sexta venerdi cuma пятница пт 五 金 금
    |saturday samstag samedi sabado sabato cumartesi cmt суббота сб 六 土 토
    |sunday sonntag dimanche domingo domenica pazar воскресенье вс 日 天 일"""
_DAY_BY_NAME = {name: day for day, names in enumerate(fold(_NAMES).split("|")) for name in names.split()}
_SHORT = {"m": 0, "w": 2, "f": 4, "di": 1, "do": 3, "sa": 5, "paz": 6}
_DAILY = fold(
    r"daily|dly|every ?day|all days|all|taglich|tgl\.?|quotidien|tous les jours|diari[oa](mente)?|todos l?os dias"
    "|giornaliero|tutti i giorni|her ?gun|ежедневно|每天|每日|毎日|매일|d$"
)
_EXCEPT = fold(r"(except|excl?|ex|not|x|ausser|sauf|excepto|exceto|salvo|menos|tranne|escluso|кроме|除)(?![a-z])\.?")
_FILLERS = {"every", "only", "and", "on", "und", "et", "y", "e", "ve", "feira", "и"}


def weekday_named(word: str) -> int | None:
    """The one weekday whose name begins so, in any language; 0 is Monday."""
    if word in _DAY_BY_NAME or word in _SHORT:
        return _DAY_BY_NAME.get(word, _SHORT.get(word))
    days = {day for name, day in _DAY_BY_NAME.items() if name.startswith(word) or word == name + "s"}
    return days.pop() if len(days) == 1 and len(word) > 1 else None


def read_weekdays(cell: str) -> frozenset[int] | None:
    """The weekdays of a pattern, or None if it is none."""
    if len(cell) > 120:
        return None
    text = re.sub(r"^([1-7]+)\.0$", r"\1", fold(cell))
    if daily := re.match(_DAILY, text):
        text = text[daily.end() :].strip(" ,")
        if not text:
            return EVERY_DAY
    if excepted := re.match(_EXCEPT + r"(?=.*[^x\W_])", text):
        days = _listed(text[excepted.end() :].strip())
        return EVERY_DAY - days if days else None
    return None if daily else _by_place(text) or _listed(text)


def _by_place(text: str) -> frozenset[int] | None:
    """Seven marks, one for each day."""
    if len(text) == 13 and not text[1::2].strip():
        text = text[::2]
    if len(text) != 7:
        return None
    if re.fullmatch(r"[01]+|[yn]+|[xy._ -]+", text):
        return frozenset(day for day, mark in enumerate(text) if mark in "1yx")
    for initials, first in (("mtwtfss", 0), ("smtwtfs", 6), ("mdmdfss", 0), ("lmmjvsd", 0), ("lmxjvsd", 0)):
        if all(mark == initial or mark in "._- *" for mark, initial in zip(text, initials, strict=True)):
            return frozenset((first + place) % 7 for place, mark in enumerate(text) if mark.isalpha())
    return None


def _listed(text: str) -> frozenset[int] | None:
    if text in ("weekdays", "weekends", "weekend"):
        return frozenset(range(5) if text == "weekdays" else (5, 6))
    if span := re.fullmatch(r"([1-7])\s?-\s?([1-7])", text):
        return _span(int(span[1]) - 1, int(span[2]) - 1)
    if re.fullmatch(r"[0-7.,;/_*· -]+", text):
        digits = re.findall("[1-7]", text)
        in_order = digits == sorted(set(digits)) or (len(digits) == len(set(digits)) and not text.isdigit())
        return frozenset(int(digit) - 1 for digit in digits) or None if in_order else None
    text = re.sub("星期|周|週|曜日?|-feira", " ", text)
    days: set[int] = set()
    previous = None
    spanning = False
    for word in re.findall(r"[\u4e00-\u9fff]|[^\W_]+|(?<![-–])[-–~](?![-–])", text):
        if word in ("-", "–", "~", "to", "bis", "a", "au", "至"):
            spanning = len(re.findall("[-–]", text)) < 2 or "," in text  # Mon-Wed-Fri is a list
        elif word not in _FILLERS:
            if (day := weekday_named(word)) is None:
                return None
            days |= _span(previous, day) if spanning and previous is not None else {day}
            previous = day
            spanning = False
    return frozenset(days) or None


def _span(first: int, last: int) -> frozenset[int]:
    return frozenset((first + step) % 7 for step in range((last - first) % 7 + 1))
