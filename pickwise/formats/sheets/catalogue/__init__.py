"""Catalogues: sheets with one product a row.

`reader` runs these steps:

1. `shopify` and `woocommerce` turn a shop's export into `variants`, and so into a plain sheet.
2. In any other sheet, `titles`, `remarks` and `summaries` find the rows that are no products.
3. `values` makes a variable of each column, with its values in `order`.

`notices` words the warnings about single rows.
"""

from pickwise.formats.sheets.catalogue.reader import read_catalogue

__all__ = ["read_catalogue"]
