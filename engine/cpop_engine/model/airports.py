"""Real airports by their codes: where each lies, and its time zone."""

import csv
import functools
from importlib import resources
from typing import NamedTuple

# Codes that timetables use and the database lacks, each with a code of the same airport or of one near it.
_RENAMED = "TSE=NQZ FRU=BSZ KIV=RMO BAK=GYD SDA=BGW ZGC=LHW EAP=BSL PBI=DJT DJT=PBI UAFM=UCFM UAFO=UCFO"
_CLOSED = """SXF=BER TXL=BER THF=BER EDDI=EDDB FBU=OSL GEN=OSL RYG=OSL NVK=EVE HEW=ATH MJV=RMU PLH=EXT SZD=LBA DSA=LBA
    MSE=LGW ADA=COV SDV=TLV ETH=ETM VDA=ETM NAY=PKX DAX=DZH SIA=XIY REP=SAI PNH=KTI ULN=UBN MES=KNO AMI=LOP MTS=SHO
    NLP=MQP YXD=YEG ISN=XWA PFN=ECP CGX=MDW"""
_CITIES = """LON=LHR PAR=CDG ROM=FCO MIL=LIN STO=ARN REK=KEF BUH=OTP MOW=SVO NYC=JFK WAS=DCA CHI=ORD YTO=YYZ YMQ=YUL
    SAO=GRU RIO=GIG BUE=EZE TYO=HND OSA=ITM SEL=GMP BJS=PEK JKT=CGK"""
_STAND_INS = dict(pair.split("=") for pair in f"{_RENAMED} {_CLOSED} {_CITIES}".split())


class Airport(NamedTuple):
    """An airport's IANA time zone, and its place in degrees."""

    zone: str
    latitude: float
    longitude: float


@functools.cache
def _lines() -> tuple[list[str], dict[str, str]]:
    """The headings of the `airportsdata` table, and its lines by their first two cells: the ICAO and the IATA code.

    The package's own loader parses all 28,000 lines, which takes longer than reading most schedules.
    """
    text = resources.files("airportsdata").joinpath("airports.csv").read_text(encoding="utf-8")
    headings, *lines = text.split("\n")
    by_code = {code.strip('"'): line for line in lines for code in line.split(",", 2)[:2]}
    return next(csv.reader([headings])), by_code


@functools.lru_cache(maxsize=65536)
def known_airport(code: str) -> Airport | None:
    """The real airport with this IATA or ICAO code, present or former."""
    if len(code) not in (3, 4):
        return None
    headings, by_code = _lines()
    line = by_code.get(code) or by_code.get(_STAND_INS.get(code, code))
    if line is None:
        return None
    record = dict(zip(headings, next(csv.reader([line])), strict=True))
    return Airport(record["tz"], float(record["lat"]), float(record["lon"]))
