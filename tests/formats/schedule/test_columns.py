"""Headings as the trade and its public data sets write them. Every case holds the same two flights."""

# ruff: noqa: E501  (real files have long lines)

from datetime import date

import pytest

from cpop_engine.errors import CpopError

FLIGHTS = [
    ("JFK", "ORD", "2026-01-14T08:05-05:00", "2026-01-14T09:40-06:00"),
    ("ORD", "JFK", "2026-01-14T22:30-06:00", "2026-01-15T01:45-05:00"),
]
PLAIN = "AA1,2026-01-14,JFK,ORD,08:05,09:40", "AA2,2026-01-14,ORD,JFK,22:30,01:45"


def seen(imported):
    return [
        (
            f.origin,
            f.destination,
            *(when.isoformat(timespec="minutes") for when in (f.local_departure, f.local_arrival)),
        )
        for f in imported.schedule.flights
    ]


@pytest.mark.parametrize(
    ("headings", "encoding"),
    [
        ("Flt No,Date,Dep Stn,Arr Stn,STD,STA", "utf-16"),
        ("FLIGHT #,FLIGHT DATE,FROM,TO,DEPARTS,ARRIVES", "utf-16-be"),
        ("callsign,day,adep,ades,sobt,sibt", "utf-32"),
        ("Flight,Date,Departure,Arrival,Departure Time,Arrival Time", "utf-8-sig"),
        ("flightnumber,flightdate,depairport,arrairport,scheddeptime,schedarrtime", "utf-8"),
        ("Flugnummer,Datum,Abflughafen,Zielflughafen,Abflugzeit,Ankunftszeit", "cp1252"),
        ("Flug-Nr.,Datum,Von,Nach,Ab,An", "cp1252"),
        ("N° de vol,Date,Aéroport de départ,Aéroport d'arrivée,Heure de départ,Heure d'arrivée", "cp1252"),
        ("Vol,Jour,De,À,Départ,Arrivée", "mac_roman"),
        ("Número de vuelo,Fecha,Origen,Destino,Hora de salida,Hora de llegada", "cp1252"),
        ("Voo,Data,Aeródromo Origem,Aeródromo Destino,Horário de Partida,Horário de Chegada", "latin-1"),
        ("Volo,Data,Da,A,Ora di partenza,Ora di arrivo", "utf-8"),
        ("Uçuş No,Tarih,Kalkış Havalimanı,Varış Havalimanı,Kalkış Saati,Varış Saati", "cp1254"),
        ("Номер рейса,Дата,Аэропорт вылета,Аэропорт прилёта,Время вылета,Время прилёта", "cp1251"),
        ("航班号,日期,出发机场,到达机场,计划起飞时间,计划到达时间", "gbk"),
        ("便名,日付,出発地,到着地,出発時刻,到着時刻", "cp932"),
        ("편명,날짜,출발공항,도착공항,출발시간,도착시간", "cp949"),
    ],
)
def test_columns_are_found_by_name(read, headings, encoding):
    imported = read(headings, *PLAIN, encoding_used=encoding)
    assert seen(imported) == FLIGHTS
    assert [flight.number for flight in imported.schedule.flights] == ["AA1", "AA2"]
    assert not any("values alone" in note for note in imported.notes)


LAYOUTS = {
    "on-time download": """
        FL_DATE,OP_UNIQUE_CARRIER,OP_CARRIER_AIRLINE_ID,OP_CARRIER_FL_NUM,ORIGIN_AIRPORT_ID,ORIGIN,ORIGIN_CITY_NAME,DEST_AIRPORT_ID,DEST,CRS_DEP_TIME,DEP_TIME,DEP_DEL15,DEP_TIME_BLK,CRS_ARR_TIME,ARR_TIME,CANCELLED,CRS_ELAPSED_TIME,FLIGHTS,
        1/14/2026 12:00:00 AM,AA,19805,1,12478,JFK,"New York, NY",13930,ORD,0805,0811,0.00,0800-0859,0940,0933,0.00,155.00,1.00,
        1/14/2026 12:00:00 AM,AA,19805,2,13930,ORD,"Chicago, IL",12478,JFK,2230,,,2200-2259,0145,,1.00,135.00,1.00,""",
    "on-time archive": """
        Year,Quarter,Month,DayofMonth,DayOfWeek,FlightDate,Reporting_Airline,DOT_ID_Reporting_Airline,Flight_Number_Reporting_Airline,OriginAirportID,Origin,OriginState,DestAirportID,Dest,DestState,CRSDepTime,DepTime,DepDelayMinutes,WheelsOff,CRSArrTime,ArrTime,Flights,FirstDepTime,Div1Airport
        2026,1,1,14,3,2026-01-14,AA,19805,1,12478,JFK,NY,13930,ORD,IL,805.0,811.0,6,830,940.0,933,1,,
        2026,1,1,14,3,2026-01-14,AA,19805,2,13930,ORD,IL,12478,JFK,NY,2230.0,2229.0,0,2245,145.0,150,1,,""",
    "nycflights13, with row names": """
        year,month,day,dep_time,sched_dep_time,dep_delay,arr_time,sched_arr_time,arr_delay,carrier,flight,tailnum,origin,dest,air_time,distance,hour,minute,time_hour
        1,2026,1,14,811,805,6,933,940,-7,AA,1,N1AA,JFK,ORD,120,740,8,5,2026-01-14T13:00:00Z
        2,2026,1,14,NA,2230,NA,NA,145,NA,AA,2,NA,ORD,JFK,NA,740,22,30,2026-01-15T04:00:00Z""",
    "Eurocontrol": """
        ECTRL ID,ADEP,ADEP Latitude,ADES,FILED OFF BLOCK TIME,FILED ARRIVAL TIME,ACTUAL OFF BLOCK TIME,ACTUAL ARRIVAL TIME,AC Type,AC Operator,AC Registration,ICAO Flight Type,Requested FL
        1,JFK,40.6,ORD,14-01-2026 13:05:00,14-01-2026 15:40:00,14-01-2026 13:15:00,14-01-2026 15:47:10,B738,AAL,N1AA,Traditional,350
        2,ORD,41.9,JFK,15-01-2026 04:30:00,15-01-2026 06:45:00,15-01-2026 04:31:00,15-01-2026 06:40:10,B738,AAL,N1AA,Traditional,370""",
    "ANAC, in Brasília time": """
        Atualizado em: 2026-02-01
        ICAO Empresa Aérea;Número Voo;Código Autorização (DI);Código Tipo Linha;ICAO Aeródromo Origem;ICAO Aeródromo Destino;Partida Prevista;Partida Real;Chegada Prevista;Chegada Real;Situação Voo
        AAL;1;0;I;JFK;ORD;14/01/2026 10:05;14/01/2026 10:15;14/01/2026 12:40;14/01/2026 12:45;REALIZADO
        AAL;2;0;I;ORD;JFK;15/01/2026 01:30;;15/01/2026 03:45;;CANCELADO""",
    "fare search": """
        Airline,Date_of_Journey,Source,Destination,Route,Dep_Time,Arrival_Time,Duration,Price
        American,14/01/2026,New York (JFK),Chicago (ORD),JFK → ORD,08:05,09:40,2h 35m,200
        American,14/01/2026,Chicago (ORD),New York (JFK),ORD → JFK,22:30,01:45 15 Jan,2h 15m,210""",
    "timetable with periods": """
        flightNumber,airline,origin,destination,dayOfWeek,scheduledDepartureTime,scheduledArrivalTime,validFrom,validTo,lastUpdated
        1,American,JFK,ORD,"Sunday,Wednesday",08:05,09:40,13-01-2026,16-01-2026,2025-11-05
        2,American,ORD,JFK,Wednesday,22:30,01:45,13-01-2026,16-01-2026,2025-11-05""",
    "a column for each weekday": """
        Flight,Eff Date,Disc Date,Mon,Tue,Wed,Thu,Fri,Sat,Sun,Sector,STD,STA,Arr Day
        AA1,13JAN26,16JAN26,X,,X,,,,,JFK-ORD,0805,0940,0
        AA2,13JAN26,16JAN26,,,X,,,,X,ORD-JFK,2230,0145,+1""",
    "headings on two rows, a title and a total": """
        Winter schedule,,,,,
        ,,,,,
        Flight,Date,Departure,,Arrival,
        ,,Airport,Time,Airport,Time
        AA1,14 Jan 2026,JFK,8:05 AM,ORD,9:40 AM
        AA2,14 Jan 2026,ORD,10:30 PM,JFK,1:45 AM +1
        Total,2,,,,""",
    "dates as section titles": """
        Flight,From,To,STD,STA
        Wednesday 14 January 2026,,,,
        AA1,JFK,ORD,08:05,09:40
        AA2,ORD,JFK,22:30,01:45""",
    "both clocks": """
        Flight,From,To,STD (UTC),STD (LT),STA (UTC),STA (LT),Date (UTC),Date (LT)
        AA1,JFK,ORD,13:05,08:05,15:40,09:40,2026-01-14,2026-01-14
        AA2,ORD,JFK,04:30,22:30,06:45,01:45,2026-01-15,2026-01-14""",
    "epoch seconds": """
        icao24,callsign,estDepartureAirport,estArrivalAirport,firstSeen,lastSeen
        a1b2c3,AAL1,JFK,ORD,1768395900,1768405200
        a1b2c3,AAL2,ORD,JFK,1768451400,1768459500""",
    "Excel serials": """
        flight,origin,destination,departure,arrival
        AA1,JFK,ORD,46036.33680556,46036.40277778
        AA2,ORD,JFK,46036.9375,46037.07291667""",
    "minutes after midnight": """
        flight,date,origin,destination,dep_min,arr_min
        AA1,46036,JFK,ORD,485,580
        AA2,46036,ORD,JFK,1350,1545""",
    "named zones": """
        flight,date,origin,origin_tz,destination,destination_tz,departure,arrival
        AA1,20260114,JFK,America/New_York,ORD,America/Chicago,8h05,9h40
        AA2,20260114,ORD,America/Chicago,JFK,America/New_York,22h30,1h45""",
    "a block time and no arrival": """
        flight|date|origin|destination|departure local|block
        AA1|14.01.2026|jfk|ord|8.05|2:35
        AA2|14.01.2026|ord|jfk|22.30|2:15""",
    "no headings, and spaces": """
        AA1  2026-01-14  JFK  08:05  ORD  09:40
        AA2  2026-01-14  ORD  22:30  JFK  01:45""",
    "headings in an unknown language": """
        Lento,Päivä,Mistä,Minne,Lähtö,Tulo
        AA1,2026-01-14,JFK,ORD,08:05,09:40
        AA2,2026-01-14,ORD,JFK,22:30,01:45""",
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_common_layouts_open_with_no_options(read, name):
    assert seen(read(*(line.strip() for line in LAYOUTS[name].splitlines()))) == FLIGHTS


def test_a_missing_column_is_named_with_the_flag_that_gives_it(read):
    with pytest.raises(CpopError, match=r"flights.csv: No column was found for arrival.*--columns arrival=") as raised:
        read("flight,date,origin,destination,departure", "AA1,2026-01-14,JFK,ORD,08:05")
    assert raised.value.field == "columns"


def test_the_planner_can_overrule_a_column(read):
    lines = "flight,date,origin,destination,std,sta,x,y", "AA1,2026-01-14,JFK,BOS,08:05,09:40,10:00,11:10"
    assert read(*lines, columns=("departure=X", "arrival=#8")).schedule.flights[0].block == 70
    with pytest.raises(CpopError, match="no column 'z'"):
        read(*lines, columns=("departure=z",))


def test_actual_times_alone_are_used_but_owned_up_to(read):
    imported = read("flight,date,origin,destination,ATD,ATA", *PLAIN)
    assert "Actual times are used, not scheduled ones." in imported.notes


def test_a_day_with_no_month_is_asked_about(read):
    lines = "DAY_OF_MONTH,ORIGIN,DEST,DEP_TIME,ARR_TIME", "14,JFK,ORD,805,940", "14,ORD,JFK,2230,145"
    with pytest.raises(CpopError, match="--first-day"):
        read(*lines)
    assert seen(read(*lines, first_day=date(2026, 1, 1))) == FLIGHTS
