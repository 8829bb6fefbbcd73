import math
import socket
import time

import pytest

from drivers import InstrumentError
from drivers.visa.keysight import Meter, Scanner, Thermocouple, Voltage
from tests.rehearsals import joined, read_blocks, scripted

# pyvisa-sim answers any other spelling with ERROR, which then stands in the way of SYST:ERR?.
DIALOGUE = """
spec: "1.1"
devices:
  scanner:
    eom:
      GPIB INSTR: {q: "\\n", r: "\\n"}
    error: ERROR
    dialogues:
      - {q: "*IDN?", r: "HEWLETT-PACKARD,34970A,0,13-2-2"}
      - {q: "*CLS"}
      - {q: "CONF:VOLT:DC 10,DEF,(@101)"}
      - {q: "SENS:VOLT:DC:NPLC 1,(@101)"}
      - {q: "CONF:TEMP TC,K,(@102)"}
      - {q: "UNIT:TEMP C,(@102)"}
      - {q: "ROUT:SCAN (@101,102)"}
      - {q: "SYST:ERR?", r: '+0,"No error"'}
      - {q: "READ?", r: "+4.27150000E+00,+2.41000000E+01"}
resources:
  GPIB0::9::INSTR: {device: scanner}
"""


def test_a_scanner_is_set_up_in_its_own_words_and_read_in_channel_order(tmp_path):
    (tmp_path / "34970a.yaml").write_text(DIALOGUE, encoding="utf-8")
    inputs = {"temperature": Thermocouple(input=102, type="K"), "force": Voltage(input=101)}
    scanner = Scanner(inputs, "GPIB0::9::INSTR", library=f"{tmp_path / '34970a.yaml'}@sim")
    assert "34970A" in scanner.open(time.monotonic).identity
    (block,) = read_blocks(scanner, 1)
    scanner.close()
    assert (block.values["force"][0], block.values["temperature"][0]) == (4.2715, 24.1)


def meter(readings, errors='+0,"No error"'):
    waiting = iter(readings)

    def answer(line, peer):
        if line == "READ?":
            return next(waiting)(peer)
        return {"*IDN?": b"Keysight,34461A,1,1\n", "SYST:ERR?": f"{errors}\n".encode()}.get(line)

    return scripted(answer)


def driver(port):
    return Meter({"force": Voltage()}, f"TCPIP0::127.0.0.1::{port}::SOCKET", 100, timeout=0.7)


def test_no_part_of_a_split_or_damaged_reply_passes_for_a_reading():
    def split(peer):
        peer.sendall(b"+1.2345")
        time.sleep(1.2)
        return b"6789E-03\n"

    texts = ["+1.00000000E+00", "+2.00000000E+00", "+3.4567890E+00", "-9.9E+37", "+4.00000000E+00"]
    replies = [lambda peer, text=text: f"{text}\n".encode() for text in texts]
    with meter([replies[0], split, *replies[1:]]) as (port, heard):
        source = driver(port)
        source.open(time.monotonic)
        values = joined(read_blocks(source, 5), "force")
        source.close()
    assert values == pytest.approx([math.nan, 2.0, math.nan, math.nan, 4.0], nan_ok=True)
    assert heard.count("CONF:VOLT:DC 10") == 3  # each new connection is set up again


def test_an_error_queue_that_never_empties_is_a_refusal():
    with meter([], errors='-113,"Undefined header"') as (port, _):
        source = driver(port)
        with pytest.raises(
            InstrumentError, match=r"refused its set-up: -113,.Undefined header.\. "
        ):
            source.open(time.monotonic)
        source.close()


def test_a_refused_port_is_found_at_once():
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        source = driver(unheard.getsockname()[1])
        with pytest.raises(InstrumentError, match=r"refuses the connection|is silent"):
            source.open(time.monotonic)
        source.close()
