"""An NMEA 0183 log, bare or with a logger's time stamps."""

import re
from collections import Counter

import numpy as np

from seatrial.model.logs import Log, Sample, Series
from seatrial.reading.logs.line_times import line_times
from seatrial.reading.logs.placeholders import without_placeholders
from seatrial.reading.logs.scanning import Scan, scanned
from seatrial.reading.logs.sentences import scales_of
from seatrial.reading.logs.shared_address import separate_instruments
from seatrial.reading.logs.source import LogSource, nothing_in, possible
from seatrial.reading.logs.talkers import chosen_series, warn_of_silent

_CLOCKS = {"clock", "void_clock", "date"}
_MOST_KINDS_LISTED = 30
# The lines of candump, Yacht Devices RAW, Actisense ASCII, and canboat's plain and JSON formats.
_NMEA_2000 = re.compile(
    rb"can\d+ +[0-9A-F]{8}(?:#| +\[\d\])"
    rb"|\d [RT] [0-9A-F]{8}(?: [0-9A-F]{2}){3}"
    rb"|A\d{6}\.\d+ [0-9A-F]{5} [0-9A-F]{5} "
    rb"|,[0-7],\d{5,6},\d{1,3},255,\d{1,3}(?:,[0-9a-fA-F]{2}){8}"
    rb'|"pgn": ?\d'
)
# Sentences that only wrap a message of NMEA 2000.
_WRAPPERS = {b"PCDIN", b"MXPGN", b"PDGY"}


def is_nmea(data: bytes) -> bool:
    return len(re.findall(rb"[$!][A-Z0-9]{4,6},", data[:100_000].replace(b"\0", b""))) >= 2


def is_nmea_2000(data: bytes) -> bool:
    lines = data[:5000].splitlines()
    return 2 * sum(bool(_NMEA_2000.search(line)) for line in lines) > len(lines)


def read_nmea(data: bytes, source: LogSource) -> Log:
    scan = scanned(data, source)
    log, heard = scan.log, scan.heard()
    if not heard.keys() - {"void_clock"}:
        if scan.ignored.keys() & _WRAPPERS:
            raise source.error("nmea_2000")
        if scan.ignored and not any(log.faults.values()):
            raise source.error("only_other_sentences", kinds=_ignored_kinds(scan))
        raise nothing_in(log, "no_sentences")
    if scan.ignored:
        source.add("sentences_ignored", kinds=_ignored_kinds(scan))
    times = line_times(scan, heard, source)
    untimed = np.zeros(len(times), dtype=bool)
    timed: dict[str, dict[str, Series]] = {}
    for quantity in (each for each in heard if each not in _CLOCKS):
        for instrument, (lines, values) in heard[quantity].items():
            known = ~np.isnan(time := times[lines])
            untimed[lines] = ~known
            if known.any():
                timed.setdefault(quantity, {})[instrument] = Series(time[known], values[known])
    log.faults["sentences with no time"] += int(untimed.sum())
    separate_instruments(timed, source)
    warn_of_silent({name: [*heard[name], *timed.get(name, ())] for name in heard}, source)
    direct, indirect = chosen_series(timed, source)
    log.second_best |= indirect.keys()
    for quantity, (time, numbers) in (direct | indirect).items():
        if quantity in Sample.keys():
            values = possible(numbers, quantity, log)
            values = without_placeholders(values, numbers, quantity, source, scales_of(quantity))
            log.series[quantity] = Series(time, values)
    return log


def _ignored_kinds(scan: Scan) -> list[str]:
    """The commonest first. A maker's own sentence has no talker, and goes by its whole address."""
    kinds: Counter[str] = Counter()
    for address, count in scan.ignored.items():
        is_standard = len(address) == 5 and not address.startswith(b"P")
        kinds[address[2 * is_standard :].decode()] += count
    return [kind for kind, _ in kinds.most_common(_MOST_KINDS_LISTED)]
