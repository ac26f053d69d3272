"""Places an input's density in its small picture."""

from typing import Any

import numpy as np

from fugunc.engine.previews import Preview


def outline(preview: Preview, width: int, height: int) -> dict[str, Any]:
    """The density and its marks, in the picture's coordinates."""
    density, marks = preview.density, [preview.screening, *preview.percentiles]
    scale = np.log10 if preview.logarithmic and min(marks) > 0 else np.asarray
    along, at = scale(density.values), scale(marks)
    ends = [min(along.min(), at.min()), max(along.max(), at.max())]
    x, y = np.interp(along, ends, [4, width - 4]), height - (height - 4) * density.heights
    if density.discrete:
        path = " ".join(f"M{a:.1f} {height}V{b:.1f}" for a, b in zip(x, y, strict=True))
    else:
        path = (
            f"M{x[0]:.1f} {height}"
            + "".join(f"L{a:.1f} {b:.1f}" for a, b in zip(x[::3], y[::3], strict=True))
            + f"V{height}"
        )
    screening, low, _, high = np.interp(at, ends, [4, width - 4]).round(1).tolist()
    return {"path": path, "screening": screening, "low": low, "high": high}
