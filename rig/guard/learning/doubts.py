"""The causes of doubt in the critical load, each with what would remove it."""

MESSAGES = {
    "locked_hinges": (
        "The specimen bowed so little that friction may have locked its hinges. Use good bearings, "
        "and declare their `hinge_friction` under [mounting]: `glassrig survey` measures it. If "
        'the plies cannot slip at the ends, declare `ends = "bonded"` too.'
    ),
    "little_bowing": (
        "The specimen bowed too little to show its critical load. A small, known eccentricity of "
        "the load makes it bow sooner."
    ),
    "sway": (
        "The largest doubt is whether the supports sway, which the laser reads as bow. Put a gauge "
        "at each support, or measure the sway with `glassrig survey`."
    ),
    "seating": (
        "The largest doubt is how far the ends shift while they seat. Begin with a seating cycle, "
        "or put a gauge at each support."
    ),
    "support_gauges": (
        "The ends seem to have shifted, though the gauges at the supports should have taken that "
        "out. Check that each gauge follows its support, with the same sign as the laser, and that "
        "the laser has its target."
    ),
    "friction": (
        "The largest doubt is friction in the hinges while the force falls. Use good bearings, and "
        "declare their `hinge_friction` under [mounting]."
    ),
    "shape": (
        "The largest doubt is the shape of the bow, which may not be a sine wave. It counts for "
        "less if the load is centred with care and the ramp is slower."
    ),
    "sensor": (
        "The largest doubt is noise and drift in the measured bowing. Let the sensor warm up, and "
        "give a laser a matt, white target."
    ),
    "load_cell": (
        "The largest doubt is noise in the force. Use a load cell whose range is nearer to the "
        "critical load."
    ),
    "material": (
        "The largest doubt is how the interlayer creeps over the length of the test. A slower "
        "ramp, or a hold below the critical load, shows more of that."
    ),
    # Those for which the guard has no estimate.
    "waiting": "The test ended before anything was learnt of the specimen.",
    "blind": (
        "Nothing measures the bowing, so the critical load cannot be learnt. Add a laser, or a "
        "strain gauge on each face."
    ),
    "mismatch": (
        "The deflection did not match the model. Check the laser, the supports and the test file."
    ),
    "slow": "The estimator fell behind the test. Close other programs, or use a slower ramp.",
    "lost": "A sensor of the bowing gave no reading. Check its cable, and a laser's aim.",
    "failed": "A sensor read wrongly, or the estimator failed. The run's notices say which.",
}
