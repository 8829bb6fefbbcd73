"""Instruments and relays on a serial port, through pyserial."""
