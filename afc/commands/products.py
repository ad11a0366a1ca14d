"""`afc products`: list or count the intermodulation products of some frequencies."""

import json
import re
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice

from analysis.rf.products import Mixer, Product, Spectrum, count_products, formula, list_products
from analysis.rf.products.mixer import ORDERS
from sites.base.radio import AERONAUTICAL_BAND_HZ, NARROW_SPACING_HZ, WIDE_SPACING_HZ, Channel
from sites.base.values import format_channel, format_mhz, parse_frequency, parse_hz
from sites.base.values.text import quoted
from sites.errors import InputError

MAX_LISTED = 10_000_000


def add_products_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("frequencies", nargs="+", metavar="MHZ", help="two or more frequencies or channel names")
    parser.add_argument("--orders", default="3,5", metavar="3,5", help="orders from 2 to 7 (default: 3,5)")
    parser.add_argument(
        "--signals", type=int, default=max(ORDERS), metavar="N", help="the most signals in a product (default: all)"
    )
    parser.add_argument("--band", metavar="LOW-HIGH", help="in MHz, ends included (default: 117.975-137)")
    parser.add_argument("--count", action="store_true", help="count the products on each channel, and list none")
    parser.add_argument("--offset", type=int, default=0, metavar="N", help="leave out the first N products")
    parser.add_argument("--limit", type=int, metavar="N", help="list no more than N products")
    parser.add_argument("--format", choices=("text", "json", "csv"), default="text")


def products_command(args: Namespace) -> None:
    channels = _channels(args.frequencies)
    if args.offset < 0 or (args.limit or 0) < 0:
        raise InputError("--offset and --limit cannot be negative.")
    if args.count and (args.offset or args.limit is not None):
        raise InputError("--offset and --limit page a list, and --count makes none.")
    mixer = Mixer(
        carriers_hz=[channel.carrier_hz for channel in channels],
        orders=_orders(args.orders),
        max_signals=args.signals,
        band_hz=AERONAUTICAL_BAND_HZ if args.band is None else _band_hz(args.band),
    )
    spectra = count_products(mixer)
    total = sum(spectrum.total for spectrum in spectra.values())
    heading = (
        f"{total:,} product{'' if total == 1 else 's'} of order {' or '.join(map(str, spectra))} "
        f"from {format_mhz(mixer.band_hz[0])} to {format_mhz(mixer.band_hz[1])} MHz"
    )
    if args.count:
        narrow = any(channel.spacing_hz == NARROW_SPACING_HZ for channel in channels)
        lines = _counts(spectra, NARROW_SPACING_HZ if narrow else WIDE_SPACING_HZ, heading, args.format)
    else:
        listed = max(min(total - args.offset, total if args.limit is None else args.limit), 0)
        if listed > MAX_LISTED:
            raise InputError(
                f"There are {heading}, and one list holds {MAX_LISTED:,} at most. Use --count, page with --offset "
                "and --limit, or narrow it with --band, --orders or --signals."
            )
        if listed < total:
            heading += f"; {listed:,} listed, after the first {args.offset:,}"
        if renamed := [one for one in dict.fromkeys(channels) if format_channel(one) != format_mhz(one.carrier_hz)]:
            carriers = (f"{format_channel(one)} is {format_mhz(one.carrier_hz)}" for one in renamed)
            heading += f".\nCarriers of the 8.33 kHz channels: {', '.join(carriers)} MHz"
        products = islice(list_products(mixer, spectra, args.offset), listed)
        lines = _list(products, [format_channel(channel) for channel in channels], heading, args.format)
    sys.stdout.writelines(lines)


def _channels(words: Sequence[str]) -> list[Channel]:
    channels: dict[int, Channel] = {}
    given = []
    for word in words:
        channel, notice = parse_frequency(word.rstrip(",;"))
        if channel.carrier_hz in channels:
            earlier = format_channel(channels[channel.carrier_hz])
            notice = f"{quoted(word)} repeats the carrier of {earlier}, which counts once."
        if notice:
            print(f"Notice: {notice}", file=sys.stderr)
        channels.setdefault(channel.carrier_hz, channel)
        given.append(channel)
    if len(channels) < 2:
        raise InputError("Give at least two different frequencies: one alone has nothing to mix with.")
    return given


def _orders(text: str) -> list[int]:
    if not re.fullmatch(r"\s*[0-9]{1,3}([\s,]+[0-9]{1,3})*\s*", text):
        raise InputError(f"--orders: {quoted(text)} is no list of orders. Write it like 3,5.")
    return [int(order) for order in re.findall(r"[0-9]+", text)]


def _band_hz(text: str) -> tuple[int, int]:
    ends = re.split(r"[-–]", text)
    if len(ends) != 2:
        raise InputError(f"--band: {quoted(text)} is no band. Write it in MHz, like 118-137.")
    try:
        # Nothing lies on 0 Hz, so a band from 0 starts at 1.
        return 1 if re.fullmatch(r"\s*0[.0]*\s*", ends[0]) else parse_hz(ends[0]), min(parse_hz(ends[1]), 10**12)
    except InputError as error:
        raise InputError(f"--band: {error}") from None


def _counts(spectra: Mapping[int, Spectrum], spacing_hz: int, heading: str, form: str) -> Iterator[str]:
    by_order = {order: spectrum.by_channel(spacing_hz) for order, spectrum in spectra.items()}
    rows = {hz: [counts.get(hz, 0) for counts in by_order.values()] for hz in sorted(set().union(*by_order.values()))}
    if form == "json":
        channels = [
            {"frequency_hz": hz, "count": sum(row), "by_order": dict(zip(spectra, row, strict=True))}
            for hz, row in rows.items()
        ]
        total = sum(map(sum, rows.values()))
        yield json.dumps({"total": total, "spacing_hz": spacing_hz, "channels": channels}) + "\n"
    elif form == "csv":
        yield f"frequency_hz,count,{','.join(f'order_{order}' for order in spectra)}\n"
        yield from (",".join(map(str, (hz, sum(row), *row))) + "\n" for hz, row in rows.items())
    else:
        yield f"{heading}.\n"
        if rows:
            yield f"\n{'Channel':>9}{'All':>18}" + "".join(f"Order {order}".rjust(18) for order in spectra) + "\n"
        for hz, row in rows.items():
            yield f"{format_channel((hz, spacing_hz)):>9}" + "".join(f"{n:>18,}" for n in (sum(row), *row)) + "\n"


def _list(products: Iterable[Product], names: Sequence[str], heading: str, form: str) -> Iterator[str]:
    def coefficients(product: Product) -> str:
        row = ["0"] * len(names)
        for place, coefficient in zip(product.places, product.coefficients, strict=True):
            row[place] = str(coefficient)
        return ",".join(row)

    if form == "json":
        yield '{"products": ['
        for number, product in enumerate(products):
            fields = f'"frequency_hz": {product.frequency_hz}, "order": {product.order}'
            yield f'{"," if number else ""}\n{{{fields}, "coefficients": [{coefficients(product)}]}}'
        yield "\n]}\n"
    elif form == "csv":
        yield f"frequency_hz,order,{','.join(names)}\n"
        yield from (f"{product.frequency_hz},{product.order},{coefficients(product)}\n" for product in products)
    else:
        yield f"{heading}.\n"
        for number, (frequency_hz, order, form_row, places) in enumerate(products):
            if not number:
                yield f"\n{'MHz':<12}Order  Product\n"
            terms = zip(form_row, (names[place] for place in places), strict=True)
            yield f"{format_mhz(frequency_hz):<12}{order:>5}  {formula(terms)}\n"
