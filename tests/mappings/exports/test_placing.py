"""An MVR's pixels stand where the mapping says. pymvr and pygdtf are the judges."""

import numpy as np
import pytest

from tests.support.exports import export, read_mvr, rig


def pixels_of(fixture):
    """In metres, in the room."""
    *axes, middle = np.array(fixture.matrix.matrix)[:, :3]
    np.testing.assert_allclose(np.cross(axes[0], axes[1]), axes[2], atol=1e-5)
    body = fixture.fixture_type.geometries.get_geometry_by_name("Body")
    own = np.array([np.array(each.position.matrix)[:3, 3] for each in body.geometries])
    return own * (1, 1, 0) @ np.array(axes) + middle / 1000


@pytest.mark.parametrize(
    ("settings", "points"),
    [
        ({"position": [[1, 2], [4, 6]]}, np.linspace([1, 2, 0], [4, 6, 0], 4)),
        ({"position": [[0, 3, 2], [0, 0, 2]]}, np.linspace([0, 3, 2], [0, 0, 2], 4)),
        ({"position": [[1, 1, 0], [1, 1, 3]], "reverse": True}, [[1, 1, z] for z in (3, 2, 1, 0)]),
        ({"position": [2, 3, 1], "group": 4}, [[2, 3, 1]]),
        (
            {"position": [[5, 2, 3], [5, 0, 3], [5, 2, 2]], "matrix": "2x2"},
            [[5, 2, 3], [5, 0, 3], [5, 2, 2], [5, 0, 2]],
        ),
    ],
)
def test_a_fixture_stands_along_its_path(tmp_path, settings, points):
    segments = {"a": {"pixels": 4, "sacn": 1} | settings, "unplaced": {"sacn": 2}}
    np.testing.assert_allclose(pixels_of(read_mvr(rig(tmp_path, segments))["a"]), points, atol=1e-4)


def test_a_bent_path_gets_a_warning(tmp_path):
    path = rig(tmp_path, {"a": {"sacn": 1, "position": [[0, 0], [3, 0], [3, 2]]}})
    assert "exported as a straight fixture" in export(path, "mvr").output
