"""The words of column headings, in the trade's shorthand and the main languages, and the ideas that they carry.

An idea is a short tag for one meaning, such as "dep", "time" or "planned". STD carries all three.
"""

import functools
import re
import unicodedata

# Ideas, then the words that carry them. A final * stands for any ending. Case and accents do not matter.
_WORDS = {
    "dep": """dep dept dpt dptr depart departs departure departures departing departed leave leaves leaving out
        ab abflug abflugs abfahrt salida salidas sale partida saida partenza
        kalkis gidis vertrek avgang afgang odlot wylot wylotu odlet berangkat keberangkatan вылет*
        отправлен* отпр 起飞 起飛 出发 出發 离港 離港 出港 离站 出発 発 출발""",
    "arr": """arr arrv arv arrive arrives arrival arrivals arriving arrived lands an ankunft ankunfts
        arrivee llegada llegadas llega arribo chegada arrivo
        varis inis aankomst ankomst przylot przylotu prilet tiba kedatangan прилет* прибыт* приб посадк* 到达 到達
        降落 抵达 抵達 落地 到港 进港 到站 到着 着 도착""",
    "dep runway": "takeoff takesoff liftoff airborne wheelsoff wheelsup decolagem despegue decollo decollage",
    "arr runway": """landing landed ldg touchdown wheelson wheelsdown landung pouso aterrizaje atterraggio
        atterrissage""",
    "runway": "runway rwy",
    "gate": "gate ramp chocks stand",
    "dep airport": """origin orig org ori source src adep depstn depap boardpoint origen origem origine provenance
        provenienza procedencia herkunft abflugort abflughafen startflughafen nereden cikis asal откуда 始发 始發
        出发地 出発地 출발지""",
    "arr airport": """destination dest des dst dstn ades arrstn arrap offpoint destino destinazione ziel zielort
        nereye bestemming tujuan куда назначен* 目的 目的地 到达地 到着地 行先 行き先 도착지""",
    "from": """from frm von desde da dal van fra start starts begin first debut inicio inizio beginn baslangic
        начал* с из""",
    "to": """to till until thru through end ends last nach bis vers a au al hasta hacia para ate naar til fin fim
        fine ende bitis окончан* по до""",
    "dep time planned": "std sobt sdt",
    "arr time planned": "sta sibt sat",
    "dep time estimated": "etd eobt tobt",
    "arr time estimated": "eta eibt tibt",
    "dep time actual": "atd aobt",
    "arr time actual": "ata aibt",
    "dep time runway planned": "stot",
    "arr time runway planned": "sldt",
    "dep time runway estimated": "etot ttot ctot",
    "arr time runway estimated": "eldt tldt",
    "dep time runway actual": "atot",
    "arr time runway actual": "aldt",
    "dep time gate": """offblock offblocks blockoff blocksoff outblock blockout blocksout blockstart pushback obt ofb
        abblock""",
    "arr time gate": "onblock onblocks inblock inblocks blockon blockson blockin blocksin blockend ibt onb anblock",
    "dep time utc actual": "firstseen",
    "arr time utc actual": "lastseen",
    "planned": """sched sch schd skd sked schedule scheduled crs plan planned filed published geplant geplante soll
        planmassig planmassige prevu prevue programme programmee previst* programad* programmat* planlanan planli
        tarifeli план* расписан* 计划 計劃 計画 表定 表訂 预定 予定 定刻 계획""",
    "estimated": "est estimated expected revised estimad* estime estimee stimat* erwartet tahmini 预计 預計 예상",
    "actual": """act actual real realizad* reel reelle reale effettiv* ist tatsachlich* gerceklesen факт* 实际 實際
        実績 실제""",
    "time": """time times tim tm datetime timestamp ts dt hhmm clock epoch unix zeit uhrzeit heure horaire hora horario
        hr ora orario saat saati zaman zamani tijd tid godzina jam waktu врем* 时间 時間 时刻 時刻 시간 시각""",
    "hour": "hour hours hrs hh h stunde stunden heures horas ore час* 小时",
    "minute": "min mins minute minutes minuten minutos minuti mm dakika dk мин минут* 分钟 分",
    "second": "sec secs seconds",
    "date": "date dates datum fecha data tarih tarihi tanggal дат* 日期 日付 年月日 날짜 일자",
    "date flight": "dof",
    "year": "year yr yyyy jahr annee ano anno yil год 年",
    "month": "month monat mois mes mese ay месяц 月",
    "day": "day tag jour dia giorno gun gunu день 日",
    "week": "week weekly woche wochen semaine semana settimana hafta недел*",
    "days": """days dow doop weekday weekdays freq frequency frequence frecuencia frequencia frequenza pattern tage
        verkehrstage flugtage wochentag wochentage jours dias giorni gunler gunleri dagen дни частота 班期 星期
        曜日 運航日 요일""",
    "valid": """valid validity effective eff period season saison zeitraum periode periodo gultig gultigkeit
        valable validite vigencia valido validade validita gecerlilik период* 有效""",
    "valid from": "opens 生效 开始 開始",
    "valid to": "closes disc discontinue discontinued expiry expires 截止 结束 失效 終了",
    "except": "except excepted excluding excluded exception exceptions exclusions excl ausser sauf excepto exceto",
    "airport": """airport airports apt arpt ap port station stn aerodrome flughafen aeroport aeropuerto aeroporto
        aerodromo scalo escale havalimani havaalani meydan meydani luchthaven lotnisko bandara аэропорт* пункт*
        机场 機場 航站 站 空港 공항""",
    "city": "city town stadt ort ville ciudad cidade citta sehir sehri город* 城市 都市",
    "name": "name nom nombre nome descricao description 名称",
    "code": "code cd iata icao oaci sigla codigo codice kod kodu код 代码 三字码 四字码 コード unique reporting",
    "route": "route sector routing citypair strecke ruta rota trecho tratta маршрут 航线 航段 区間",
    "flight": """flight flights flt fl flug vol vuelo voo volo ucus sefer vlucht lot penerbangan рейс* 航班 班機
        班次 便 항공편""",
    "aircraft type": "inpacft",
    "flight number": "fnr callsign ident designator fn flightno 便名 편명",
    "number": "number num no nr nb nbr n nummer numero numarasi номер 号 號 編號 番号",
    "id": "id uid key identifier 编号",
    "leg": "leg segment etapa",
    "carrier": """carrier cxr airline airlines company fluggesellschaft compagnie aerolinea compania
        empresa companhia compagnia vettore havayolu maskapai авиакомпан* перевозчик 航空公司 航司 航空会社 항공사""",
    "carrier operating": "operator operador operateur betreiber opcarrier acmi wetlease 承运人",
    "owner": "owner lessor",
    "passenger": "pax passenger passengers",
    "operating": """op ops oper opr operating operation operations operated operates operacao flown metal admin master
        prime""",
    "marketing": "mkt mktg marketing marketed sold seller selling ticketing",
    "onward": "onward",
    "stops": """stop stops stopover stopovers via escales escalas scali paradas zwischenstopps stopps aktarma
        пересад* 经停 經停""",
    "distance": "distance dist miles km kilometres kilometers nm entfernung distancia distanza mesafe расстояние 距离",
    "tail": """tail tailnum reg regn registration rego kennzeichen immatriculation immat matricula prefixo marche
        kuyruk tescil борт* 机号 機號 机尾号 注册号 機番 機体""",
    "aircraft": """aircraft ac acft plane airplane flugzeug avion appareil aeronave aeromobile aereo ucak самолет*
        вс 飞机""",
    "type": "type typ tipo tip tipi model modelo modele тип*",
    "fleet": """fleet subfleet equipment equip eqp eqpt eqt typecode flotte flota frota equipamento filo 机型 機型
        機種 機材 기종""",
    "duration": """duration dur elp elapsed block blk blocktime length dauer flugzeit blockzeit duree duracion duracao
        durata sure suresi длительность продолжительность пути 时长 飞行时间 所要時間""",
    "offset": "offset off tz timezone zone variation var zeitzone fuseau fuso 时区",
    "shift": "plus change diff overnight next nextday",
    "utc": "utc gmt z zulu",
    "local": "local lt loc lcl lokal lokale ortszeit locale yerel местн* 当地 當地 現地",
    "cancelled": "cancelled canceled cancel cnl annulliert annule cancelado cancellato iptal отмен* 取消 欠航",
    "status": "status statut estado situacao stato durum статус 状态",
    "codeshare": "codeshare codeshared duplicate 共享",
    "other": """delay delays delayed del late terminal term taxi wheels air country state wac fips seq market
        lat lon latitude longitude div diverted reason weather temp seats price fare crew
        captain report booking booked updated created issued search index group quarter verspatung retard retraso
        atraso ritardo rotar задержк* терминал* 延误 航站楼 登机口 level cruise altitude fuel weight delivery
        delivered built manufacture manufactured birth modified printed extracted exported generated snapshot loaded
        maintenance inspection ticket purchase revision entry entered added scrape scraped query import imported
        approval approved lease certificate airworthiness asof boarding checkin briefing pickup duty""",
    "": "of the at by in is de del do di du des d la le der und aerea по",
}
# Words of two letters count inside a longer word only if they are among these.
_GLUED = {"no", "nr", "id", "of", "dt", "tm", "tz", "ap", "to", "ac", "lt", "op", "fl", "hr", "cd"}
_IDEOGRAPHS = re.compile("[\u1100-\u11ff\u3000-\ud7ff]")
_LONGEST_HEADING = 80  # characters: longer text is a sentence, whose words name no column
_PHRASES = re.compile(
    r"\b(off|on|in|out)[ -]+block|\bblocks?[ -](off|on|in|out|start|end)\b(?! (min|h|sec))|\ba/c\b|code[ -]share"
    r"|\b(takes?|lift)[ -]off|\btouch[ -]down|\bpush[ -]back|\bwheels[ -](off|on|up|down)\b|\bas of\b|\bcheck[ -]in\b"
    r"|\bwet[ -]lease"
)
# Out of the gate, off the ground, on the ground, in at the gate: the four times that an aircraft reports.
_MOVEMENTS = {"out": "dep gate", "off": "dep runway", "on": "arr runway", "in": "arr gate"}
_BESIDE_MOVEMENTS = {"time", "date", "gate", "planned", "estimated", "actual", "utc", "local"}


def fold(text: str) -> str:
    """Text without case or accents."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ı", "i"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@functools.cache
def _ideas_by_word() -> dict[str, frozenset[str]]:
    """Where a word is listed twice, its first meaning holds."""
    listed = reversed(_WORDS.items())
    return {word: frozenset(ideas.split()) for ideas, words in listed for word in fold(words).split()}


@functools.lru_cache(maxsize=4096)
def ideas_of(heading: str) -> frozenset[str]:
    """The ideas in a heading. "unknown" stands for any word that is not in the vocabulary."""
    if len(heading) > _LONGEST_HEADING:
        return frozenset({"unknown"})
    heading = re.sub(r"\b[dl]['’]", "", heading)
    text = fold(re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", heading))
    text = text.replace("_", " ")
    text = re.sub(r"(?<=[a-z])[#№]|(?<=[a-z] )#|\bn°", " no ", text)
    text = re.sub(r"\ba/l\b|\b(mktg?|marketing|op|op[er]+|operating)[ .]*al\b|\bal(?= code)", r"\1 airline", text)
    text = re.sub(r"\bstop(?= date\b)", "end", text)
    text = re.sub(r"\b(does )?no[nt]?[ -](op\w*|flying|flown)( on\b)?", "except", text)
    text = re.sub(r"\bt/o\b", "takeoff", text)
    text = re.sub(r"\b(cockpit|flight ?deck) crew( employer)?|^crew (employer|provide\w+( by)?)", "operator", text)
    text = re.sub(r"\bdata(?= date\b)", "snapshot", text)  # English here, though a date when alone
    text = re.sub(r"\bday of (the )?year\b|\bdoy\b|\bjulian( day| date)?", "year day", text)
    text = re.sub(r"\b(travel|service)(?= (date|day)\b)", "flight", text)
    text = _PHRASES.sub(_joined, text)
    text = re.sub(r"(?<=\w) (del|des|da) (?=\w)", " ", text)  # particles here, though words when alone
    if text.strip() == "de":
        return frozenset({"from"})
    words = re.findall(r"[a-z]+|[^\W\d_a-z]+", text)
    return _movement(words) or _ideas_in(words)


def _ideas_in(words: list[str]) -> frozenset[str]:
    ideas: set[str] = set()
    for word in words:
        parts = _split(word, whole=True)
        ideas.update(*([{"unknown"}] if parts is None else parts))
    return frozenset(ideas)


def _movement(words: list[str]) -> frozenset[str]:
    """The ideas of a heading such as "Sched In" or "Off (UTC)", where a small word names a movement of the aircraft."""
    place = next((place for place, word in enumerate(words) if word in _MOVEMENTS), None)
    if place is None:
        return frozenset()
    before = _ideas_in(words[:place])
    after = _ideas_in(words[place + 1 :])
    is_preposition = after and before & {"time", "date"}  # as in "Time in UTC"
    if is_preposition or not before | after <= _BESIDE_MOVEMENTS:
        return frozenset()
    ideas = before | after | set(_MOVEMENTS[words[place]].split())
    return ideas - {"runway"} if "gate" in ideas else ideas


def _joined(match: re.Match[str]) -> str:
    return re.sub(r"[\W_]", "", match[0])


@functools.lru_cache(maxsize=4096)
def _split(word: str, whole: bool = False) -> tuple[frozenset[str], ...] | None:
    """The ideas of the words that were run together in this one, as in "crsdeptime" or "Abflugzeit"."""
    known = _ideas_by_word()
    ideographs = bool(_IDEOGRAPHS.match(word))
    if not word:
        return ()
    for end in range(len(word), 0, -1):
        head = word[:end]
        stands = end > 2 or ideographs or head in _GLUED or (whole and end == len(word))
        if head in known and stands and (rest := _split(word[end:])) is not None:
            return known[head], *rest
        if head + "*" in known:
            return (known[head + "*"],)
    return (frozenset({"unknown"}), *(_split(word[1:]) or ())) if ideographs else None
