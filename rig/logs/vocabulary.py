"""Channel names."""

LOG_COLUMNS = {
    "time": "time_s",
    "force": "force_N",
    "travel": "travel_mm",
    "deflection": "deflection_mm",
    "temperature": "temperature_C",
}
