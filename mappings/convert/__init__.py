"""Conversions from and to other programs' files: WLED in; GDTF, MVR and QLC+ out."""
