"""Intermodulation products of bare frequencies: how many fall where, and which they are."""

from analysis.rf.products.counts import count_products
from analysis.rf.products.enumeration import Product, list_products, product_batches
from analysis.rf.products.mixer import Mixer, formula
from analysis.rf.products.spectrum import Spectrum

__all__ = ["Mixer", "Product", "Spectrum", "count_products", "formula", "list_products", "product_batches"]
