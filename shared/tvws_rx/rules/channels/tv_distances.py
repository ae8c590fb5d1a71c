"""The tables of 47 CFR 15.712(a)(2)(v): kilometres outside a TV contour, for a fixed device.

Each row is keyed by the HAAT in metres at which it starts. The first is also that of a Mode II portable device.
"""

from bisect import bisect

from tvws_rx.rules.channels.separation import NO_DISTANCE

# fmt: off
CO_CHANNEL_KM = {
    # dBm  16    20    24    28    32    36    40    42
    0:   ( 1.3,  1.7,  2.1,  2.7,  3.3,  4.0,  4.5,  5.0),
    3:   ( 2.4,  3.1,  3.8,  4.8,  6.1,  7.3,  8.5,  9.4),
    10:  ( 4.2,  5.1,  6.0,  7.1,  8.9, 11.1, 13.9, 15.3),
    30:  ( 5.4,  6.5,  7.7,  9.2, 11.5, 14.3, 19.1, 20.9),
    50:  ( 6.6,  7.9,  9.4, 11.1, 13.9, 18.0, 23.8, 26.2),
    75:  ( 7.7,  9.2, 10.9, 12.8, 17.2, 21.1, 27.2, 30.1),
    100: ( 9.4, 11.1, 13.2, 16.5, 21.4, 25.3, 32.3, 35.5),
    150: (10.9, 12.7, 15.8, 19.5, 24.7, 28.5, 36.4, 39.5),
    200: (12.1, 14.3, 18.2, 22.0, 27.3, 31.2, 39.5, 42.5),
    250: (13.9, 16.4, 20.0, 23.9, 29.4, 35.4, 42.1, 45.9),
    300: (15.3, 17.9, 21.7, 25.7, 31.4, 37.6, 44.5, 48.4),
    350: (16.6, 19.3, 23.2, 27.3, 33.3, 39.7, 46.9, 51.0),
    400: (17.6, 20.4, 24.4, 28.7, 35.1, 41.9, 49.4, 53.8),
    450: (18.3, 21.4, 25.5, 30.1, 36.7, 43.7, 51.4, 55.9),
    500: (18.9, 21.8, 26.3, 31.0, 37.9, 45.3, 53.3, 57.5),
}
# By 15.712(a)(2)(ii), 16 dBm keeps no distance from an adjacent channel's contour.
ADJACENT_KM = {
    # dBm 16           20   24   28   32   36   40   42
    0:   (NO_DISTANCE, 0.1, 0.1, 0.1, 0.1, 0.2, 0.2, 0.3),
    3:   (NO_DISTANCE, 0.1, 0.2, 0.2, 0.2, 0.3, 0.4, 0.5),
    10:  (NO_DISTANCE, 0.2, 0.3, 0.3, 0.4, 0.5, 0.6, 0.7),
    30:  (NO_DISTANCE, 0.3, 0.3, 0.4, 0.5, 0.7, 0.8, 1.0),
    50:  (NO_DISTANCE, 0.3, 0.4, 0.5, 0.7, 0.8, 0.9, 1.0),
    75:  (NO_DISTANCE, 0.4, 0.5, 0.6, 0.8, 1.0, 1.1, 1.3),
    100: (NO_DISTANCE, 0.5, 0.6, 0.8, 0.9, 1.2, 1.3, 1.5),
    150: (NO_DISTANCE, 0.5, 0.7, 0.9, 1.1, 1.4, 1.5, 1.7),
    200: (NO_DISTANCE, 0.6, 0.8, 1.0, 1.2, 1.5, 1.7, 1.9),
    250: (NO_DISTANCE, 0.7, 0.8, 1.0, 1.3, 1.6, 2.1, 2.3),
    300: (NO_DISTANCE, 0.7, 0.9, 1.1, 1.4, 1.8, 2.2, 2.4),
    350: (NO_DISTANCE, 0.8, 1.0, 1.2, 1.5, 1.9, 2.4, 2.7),
    400: (NO_DISTANCE, 0.8, 1.0, 1.3, 1.6, 2.1, 2.6, 2.9),
    450: (NO_DISTANCE, 0.8, 1.1, 1.4, 1.7, 2.1, 2.7, 2.9),
    500: (NO_DISTANCE, 0.9, 1.2, 1.5, 1.8, 2.2, 2.8, 3.0),
}
# fmt: on
_STARTS_M = list(CO_CHANNEL_KM)


def row_of(haat_m: float) -> int:
    """A HAAT on a boundary takes the higher row."""
    return _STARTS_M[bisect(_STARTS_M, max(haat_m, 0)) - 1]
