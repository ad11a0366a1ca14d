"""Values as people type them. The form, the API and the table reader all read with these parsers.

A parser takes text or a number, as JSON and workbooks give them, and raises InputError for anything it cannot read,
a blank included: ask `is_blank` first where a value is optional.
"""

from sites.base.radio import format_channel, format_mhz
from sites.base.values.coordinates import format_dms, parse_latitude, parse_longitude
from sites.base.values.dates import parse_date
from sites.base.values.frequencies import Frequency, parse_frequency, parse_hz
from sites.base.values.numbers import format_number, parse_number
from sites.base.values.quantities import (
    parse_decibels,
    parse_duty_cycle,
    parse_gain_dbi,
    parse_length_ft,
    parse_offset_hz,
    parse_power_w,
)
from sites.base.values.text import is_blank, parse_choice, parse_text, parse_yes_no
