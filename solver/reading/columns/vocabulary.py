"""What headings and keywords mean, in English and the larger languages of western and northern Europe.

Patterns are matched against `phrase(heading)`: lower case, without accents or punctuation.
"""

import re
from functools import lru_cache

from solver.reading.cells.words import phrase
from solver.reading.options import Basis, DurationUnit


def _any(choices: str) -> re.Pattern[str]:
    """Whole words. An underscore joins two words, and a star stands for more letters."""
    patterns = choices.replace("_", " ?").replace("*", r"\w*").replace("\n", ",").split(",")
    return re.compile(rf"\b(?:{'|'.join(each.strip() for each in patterns if each.strip())})\b")


_NOT_MEASURED = re.compile(
    "%|"
    + _any("""percent*, pct, rate, ratio, quote, taux, tasa, forecast*, fcst, predicted, planned, expected
    prognos*, prevu*, previs*, target, goal, max*, minimum, longest, shortest, outbound, outgoing, ausgehend*
    sortants?, salientes?, within, sla, service_level, variance, cumulative""").pattern
)
_TIME_WORD = """times?, duration, length, sec*, *zeit, *dauer, duree, temps, tiempo, duracion, tempo, durata
    duracao, *tijd, *duur, *tid, czas"""
_TIMED = _any(_TIME_WORD)
WAIT = _any("""wait*, ring*, queued?, delay, answer, speed, asa, abandon*, ivr, idle, alert*, warte*, attente
    espera, attesa, wacht*, staffed, login, available""")
_COUNT_WORD = """calls, contacts, interactions, conversations, volumen?, volumes, count, tasks
    *anrufe, anzahl
    *volumen, appels, llamadas, chiamate, chamadas, ligacoes, oproepen, gesprekken, aantal, samtal, opkald
    anrop, puhelut, polaczenia, polaczen, antal, nombre"""
_HANDLED = """handled?, answer, answered, ans, accepted, acd_calls, nch, *angenommen*, *beantwort*
    bearbeitet*, traites
    repondus, decroches, atendid*, contestad*, rispost*, gestite, beantwoord*, besvar*, odebran*"""
_ABANDONED = """aband*, aban, abn, missed, lost, unanswered, aufgelegt*, verloren*, verpasst*, perd*, perse
    gemist*"""
_OFFERED = """offer, offered, nco, presented, received, arrivals, arrived, incoming, inbound, entered, queued
    angebot*, eingehend*, eingang*, offerts?, presentes?, recus, entrant*, ofrecidas, recibidas, offerte
    ricevute, oferecidas, recebidas, aangeboden, aanbod, inkomend*, inkomm*, erbjudna, tilbudte, oferowane"""
_SIDE_COUNT = _any("""transfer*, held, hold, short, overflow*, callbacks?, voicemail*, agents?, repeat*
    per_(hour|minute|day)
    blocked, rejected, avg, average, id, waiting, in_[0-9]+, flow*""")

ID = _any("""(call|contact|interaction|conversation|session|unique|anruf|record)_(id|ref*|uuid), uuid, ucid
    uniqueid, id_(appel|llamada|chiamata)""")
KEY = _any("id, ids, number, no, nr, code, dnis, vdn, extension")
START = _any("start*, begin*, from, von, debut, inicio, inizio, van, init*, anfang")
ARRIVAL = _any("enqueue*, queued?, arriv*, offered, entered, received, eingang*")
END = _any(
    "end, ended, ending, endtime, enddate*, stop, to, until, bis, ende, fin, fine, fim, eind*, tot, slut*"
)
LATER = _any("""answer*, connect*, disconnect*, hang_up, complet*, closed, export*, generated
    updated?, modified
    printed, run, week*, month, scheduled""")
DATE = _any("*date, dates, day, *datum, tag, jour, fecha, dia, data, dato, dag, paiva*, dt, ds")
TIME = _any("""times?, *timestamp, *datetime, *stamp, ts, epoch, interval*, period*, slot, hour, hours, hr
    half_hour, uhrzeit, zeit, zeitpunkt, zeitraum, stunde, heure, tranche, creneau, horodatage, hora, horario
    franja, ora, orario, fascia, tijd, tijdstip, uur, tid, klockslag, godzina, czas, aika, when, created""")
HOUR = _any("hour, hours, hr, hh, hour_of_day, stunde, heure, hora, ora, uur")
MINUTE = _any("minute, min, mm, minuto, minuut")
NUMBERED = _any("interval*, period*, slot, half_hour, tranche, creneau")
ENQUEUED = _any("enqueue*, queued")
OFFERED = _any("offer*, nco, queued")
UTC = _any("utc, gmt, zulu")
TOTAL_ROW = _any("""(grand_|sub_|sous_|daily_|day_)?tota(l|ls|le|al|ux|les|lt), sum, summary, *summe, gesamt*
    insgesamt, suma, summa, somme, razem, average, avg, mean, mittelwert, durchschnitt, moyenne, overall""")
ALL = _any("all(_queues|_skills|_channels|_media)?, alle, tous, toutes, todos, todas, tutti, tutte")
VOICE = _any("""voice*, calls?, phone*, tele(ph|f)on*, inbound, sprache, anrufe?, voix, appels?, voz
    llamadas?, voce, chiamat*, spraak""")
NOT_VOICE = _any("""*chat*, e_mail*, mail*, sms, text, messag*, tasks?, social, whats_app, fax, video, web*
    cobrowse, case, ticket*, back_office, work_item, callback, voice_mail, facebook, courriel, correo""")
NOT_INBOUND = _any("""out, outbound*, outgoing, internal, intern, interne, interna, ausgehend*, sortant*
    saliente*, uscita, uscente, uitgaand*, saida, utgaende, dialer""")

_AVERAGE = _any("""avg, average, mean, av, aht, att, aacw, per_call, durchschn*, mittl*, moy*, dmt
    dmc, medi[oa]
    promedio, tmo, tma, tmc, gem, gemiddeld*, snitt*, genomsnitt*, sredni""")
_TOTAL = _any("tot, total*, totaal*, sum, summe, gesamt*, tht, cumul*")
_UNITS: dict[DurationUnit, re.Pattern[str]] = {
    "milliseconds": _any("ms, msecs?, milli*"),
    "seconds": _any("s, secs?, second*, sek*, seg, segundos"),
    "minutes": _any("mins?, minut*"),
    "hours": _any("h, hrs?, hours, stunden, std, heures, horas"),
}
_DURATIONS = {
    "wrap_up": _any("""a?acw, wrap*, after_(call|contact|task)*, nach*arbeit*, nbz, post_(appel|call|llamada)
        nawerk*, efterarbe*, work_time"""),
    "handle": _any("""aht, tht, dmt, tmo, tma, *bearbeitung*, traitement, gestion, gestione, operacion
        atendimento, afhandel*, hanteringstid, behandlingstid, obslugi"""),
    "talk": _any("""talk*, att, dmc, tmc, billsec, acd_time, task_time, interaction_(time|duration)
        *gespra(e)?chs(zeit|dauer), conversation_(time|duration), (de|di)_conversa*, communication
        gespreks(tijd|duur), spreektijd, samtalstid, rozmowy"""),
}
_HOLD = _any("hold, haltezeit, garde, retencion")
_HANDLING = _any("handle, handling, handled, service")
_ANY_DURATION = _any("duration, length, *dauer, duree, duracion, durata, duracao, *duur, seconds, secs")
_INTERVAL = _any("interval*, period*")
_LABELS = {
    "channel": _any("channel*, media*, medium, kanal, canal, canale, kanaal, (contact|interaction)_type"),
    "direction": _any(
        "direction, richtung, sens, direccion, direzione, richting, call_type, initiation_method"
    ),
    "queue": _any(
        """queue*, warteschlange*, files?_d_attente, cola, coda, fila, wachtrij, ko, kolejka, jono, csq"""
    ),
    "group": _any("""skill*, split, workgroup, (hunt|ring)_group, campaign, service, servicio
    servizio, hotline
        department, lob, file, workload, competence, gruppe"""),
}
_COUNTS = {"abandoned": _any(_ABANDONED), "handled": _any(_HANDLED), "calls": _any(_OFFERED)}
_COUNT = _any(_COUNT_WORD)


def mentions(pattern: re.Pattern[str], text: str) -> bool:
    return bool(pattern.search(phrase(text)))


def is_word(pattern: re.Pattern[str], text: str) -> bool:
    return bool(pattern.fullmatch(phrase(text)))


@lru_cache(maxsize=2**12)
def measure_of(heading: str) -> str | None:
    """What a column of numbers holds. `volume` is a count that does not say it is of offered calls."""
    text = phrase(heading)
    if _NOT_MEASURED.search(text):
        return None
    timed = _TIMED.search(text) or _AVERAGE.search(text)
    if _INTERVAL.search(text) and (_ANY_DURATION.search(text) or _UNITS["minutes"].search(text)):
        return "length"
    if timed or not _COUNT.search(text):
        for role, pattern in _DURATIONS.items():
            if pattern.search(text):
                return role
        if _HOLD.search(text):
            return "hold" if timed or text in ("hold", "total hold") else None
        if _HANDLING.search(text) and (
            _TIMED.search(text) or re.search(r"(avg|average|total) handle\b", text)
        ):
            return "handle"
    if timed:
        return "duration" if _ANY_DURATION.search(text) and not WAIT.search(text) else None
    if _SIDE_COUNT.search(text):
        return None
    for role, pattern in _COUNTS.items():
        if pattern.search(text):
            return role
    return "volume" if _COUNT.search(text) else None


def label_of(heading: str) -> str | None:
    """What a column of names holds. A `group` serves as the queue where there is none."""
    text = phrase(heading)
    if text in ("time zone", "tz", "zeitzone"):
        return "zone"
    if _TIMED.search(text) or re.search(r"\b(agent|level|position|calls|contacts|in)\b|%", text):
        return None
    return next((role for role, pattern in _LABELS.items() if pattern.search(text)), None)


def basis_of(heading: str) -> Basis | None:
    return "average" if mentions(_AVERAGE, heading) else "total" if mentions(_TOTAL, heading) else None


def unit_of(heading: str) -> DurationUnit | None:
    return next((unit for unit, pattern in _UNITS.items() if mentions(pattern, heading)), None)
