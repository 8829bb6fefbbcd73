"""The polled gauges against scripted replies."""

import math
import threading
import time

import pytest

from drivers import InstrumentError
from drivers.serial.keyence import Amplifier, KeyenceIl
from drivers.serial.line_gauge import LineGauge
from drivers.serial.relay import SerialRelay
from tests.rehearsals import joined, read_blocks, scripted

NAN = math.nan


def readings(make, key, replies, count=None):
    """The first replies go to `open`. Gives the values, the problems and the lines sent."""
    waiting = iter(replies)
    with scripted(lambda line, peer: next(waiting, b"")) as (port, heard):
        gauge = make(f"socket://127.0.0.1:{port}")
        gauge.open(time.monotonic)
        blocks = read_blocks(gauge, count or len(replies) - 1)
        gauge.close()
    return joined(blocks, key).tolist(), [block.problem for block in blocks], heard


def test_keyence_special_values_and_damaged_replies_are_no_measurement():
    cases = [
        ("-012.34", -12.34, ""),
        ("+999.99", NAN, "above"),
        ("-999.99", NAN, "below"),
        ("-999.98", NAN, "no target"),
        ("+EEE.EE", NAN, "fault"),
        ("+12.34", NAN, "broken"),
        ("+12.345", NAN, "broken"),  # the point of another head
    ]
    replies = [f"M0,+01.000,{text}\r\n".encode() for text in ["+000.00", *(c[0] for c in cases)]]
    values, problems, heard = readings(
        lambda port: KeyenceIl({"x": Amplifier(1)}, port, 38400, rate=100, timeout=5),
        "x",
        [*replies, b"ER,M0,29\r\n"],
    )
    assert values == pytest.approx([case[1] for case in cases] + [NAN], nan_ok=True)
    assert all(case[2] in problem for case, problem in zip(cases, problems, strict=False))
    assert "error 29" in problems[-1] and set(heard) == {"M0"}


def test_an_amplifier_that_is_not_there_is_refused():
    with pytest.raises(InstrumentError, match="no amplifier 1"):
        readings(lambda port: KeyenceIl({"x": Amplifier(1)}, port), "x", [b"M0,+01.000\r\n"])


def test_the_line_gauge_reads_a_panasonic_hl_g1():
    def make(port):
        return LineGauge(
            port,
            "%01$RMD{+0000000}??",
            "%01#RMD**",
            factor=1e-4,
            invalid=("+9999999",),
            setup=("%01#WAD+00001**",),
            error_prefix="%01!",
            rate=200,
            timeout=5,
        )

    lines = ["$WAD", "$RMD+0000001", "$RMD-0123456", "$RMD+9999999", "$RMD-023456", "!01"]
    replies = [f"%01{line}**\r".encode() for line in lines]
    values, problems, heard = readings(make, "reading", replies, count=4)
    assert values == pytest.approx([-12.3456, NAN, NAN, NAN], nan_ok=True)
    assert "error reply" in problems[-1] and heard[:2] == ["%01#WAD+00001**", "%01#RMD**"]


def test_the_tail_of_a_split_reply_does_not_pass_for_a_number():
    values, _, _ = readings(
        lambda port: LineGauge(port, "{number}", "?", rate=200, timeout=0.7),
        "reading",
        [b"1.0\r", b"12.3", b"45\r", b"2.0\r"],
    )
    assert values == pytest.approx([NAN, NAN, 2.0], nan_ok=True)


def test_a_gauge_that_sends_unasked_may_be_joined_in_mid_line():
    gauge = LineGauge("loop://", "{number} mm", line_end="CRLF", timeout=5)
    sender = threading.Timer(0.2, gauge._port.write, [b"m\r\n1 mm\r\n- 2,5 mm\r\n1e-2 mm\r\n"])
    sender.start()
    gauge.open(time.monotonic)
    assert joined(read_blocks(gauge, 2), "reading").tolist() == [-2.5, 0.01]
    gauge.close()


def test_only_the_chosen_line_is_asserted_and_only_while_running():
    relay = SerialRelay("loop://", line="rts")
    relay.open()
    port = relay._port._port  # which shows RTS on CTS, and DTR on DSR
    states = [(port.cts, port.dsr)]
    for action in (lambda: relay.start(()), relay.stop):
        action()
        states.append((port.cts, port.dsr))
    relay.close()
    assert states == [(False, False), (True, False), (False, False)]
