"""Limits on models, solutions and instances. ``docs/limits.md`` lists every limit."""

FORMAT = 4  # the newest; a file is written in the oldest format that holds it
TRACE_FORMAT = 4
FILE_BYTES = 16 * 2**20
CHECKPOINT_BYTES = 256 * 2**20
TRACE_BYTES = 256 * 2**20
FINITE_POINTS = 1_000_000
FINITE_MOVES = 5_000_000
FINITE_DIMENSION = 10_000
NESTING = 200
DIGITS = 60
POSITION_DIGITS = 2_000  # of a point of a whole instance
NAME_LENGTH = 64
TEXT_LENGTH = 10_000
POINTS = 64
PROCEDURES = 10_000
STEPS = 200_000
REACH = 8
BASE_LEVELS = 64
DIMENSION = 8
WEIGHT = 20_000
OWN_LEVELS = 8
RIVAL_DISTANCE = 40
GADGETS = 1_000
COORDINATE_DIGITS = 1_500
