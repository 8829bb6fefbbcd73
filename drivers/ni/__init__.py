"""National Instruments devices, through nidaqmx."""
