"""The twelve codes of IEEE 802.11n, which 802.11ac and 802.11ax keep."""

from collections.abc import Iterator

from ldpcforge.design.catalogue.entry import CatalogueEntry, stored_code


def entries() -> Iterator[CatalogueEntry]:
    for n in (648, 1296, 1944):
        for numerator, denominator in ((1, 2), (2, 3), (3, 4), (5, 6)):
            yield stored_code(
                f"wifi-{n}-r{numerator}{denominator}",
                n=n,
                k=n * numerator // denominator,
                source="IEEE 802.11n, ac and ax (Wi-Fi)",
            )
