from tests.support.rdm_rig import rig_with  # noqa: F401
