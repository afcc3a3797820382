"""The space links' codes: telecommand (CCSDS 231.0-B), and AR4JA and C2 (CCSDS 131.0-B)."""

from collections.abc import Iterator

from ldpcforge.design.catalogue.entry import CatalogueEntry, stored_code


def entries() -> Iterator[CatalogueEntry]:
    for n in (128, 256, 512):
        yield stored_code(f"ccsds-tc-{n}", n=n, k=n // 2, source="CCSDS 231.0-B, telecommand")
    for k in (1024, 4096, 16384):
        for numerator, denominator in ((1, 2), (2, 3), (4, 5)):
            # The standard's M: there are 3 M checks, and the last M bits are punctured.
            size = k // (2 * numerator)
            yield stored_code(
                f"ccsds-ar4ja-{k}-r{numerator}{denominator}",
                n=k + 3 * size,
                k=k,
                punctured=size,
                source="CCSDS 131.0-B, AR4JA",
            )
    yield stored_code("ccsds-c2", n=8176, k=7156, source="CCSDS 131.0-B, C2 before shortening")
