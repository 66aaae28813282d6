"""The logo of a presentation."""

from io import BytesIO
from pathlib import Path

from PIL import Image, ImageOps

from pitviz.support.errors import InputError


def logo_png(path: str) -> bytes:
    try:
        with Image.open(path) as given:
            picture = ImageOps.exif_transpose(given).convert("RGBA")
    except (OSError, ValueError, Image.DecompressionBombError):
        cause = "is not a picture that pitviz reads" if Path(path).is_file() else "is not there"
        raise InputError(f"The logo {path} {cause}. Choose a .png or a .jpg.") from None
    picture.thumbnail((900, 300))
    picture.save(made := BytesIO(), "PNG")
    return made.getvalue()
